// Command lint keeps unrelated statements out of the headers of if and switch,
// for which golangci-lint has no rule. `make lint` runs it on the whole project;
// arguments choose folders.
//
// A header may only give values that its statement tests:
//
//	if n, err := read(); err != nil {   // one call, of which a result is tested
//	if a, b := f(), g(); a < b {        // several values, all tested
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	roots := os.Args[1:]
	if len(roots) == 0 {
		roots = []string{"."}
	}
	failed := false
	for _, root := range roots {
		places, err := walk(root)
		if err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
		for _, place := range places {
			fmt.Printf("%v: this header does more than give what is tested; make it a statement of its own\n", place)
		}
		failed = failed || err != nil || places != nil
	}
	if failed {
		os.Exit(1)
	}
}

func walk(root string) (places []token.Position, err error) {
	files := token.NewFileSet()
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "bin" || entry.Name() == "dist"):
			return filepath.SkipDir
		case !strings.HasSuffix(path, ".go"):
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil || ast.IsGenerated(file) {
			return err
		}
		for _, header := range unrelatedHeaders(file) {
			places = append(places, files.Position(header.Pos()))
		}
		return nil
	})
	return places, err
}

func unrelatedHeaders(file *ast.File) (headers []ast.Stmt) {
	for node := range ast.Preorder(file) {
		header, conditions := parts(node)
		if header != nil && !isRelated(header, conditions) {
			headers = append(headers, header)
		}
	}
	return headers
}

// parts returns the header of an if or a switch, and what that statement tests.
func parts(node ast.Node) (header ast.Stmt, conditions []ast.Expr) {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init, []ast.Expr{node.Cond}
	case *ast.SwitchStmt:
		if node.Tag != nil {
			conditions = append(conditions, node.Tag)
		}
		for _, clause := range node.Body.List {
			conditions = append(conditions, clause.(*ast.CaseClause).List...)
		}
		return node.Init, conditions
	}
	return nil, nil
}

func isRelated(header ast.Stmt, conditions []ast.Expr) bool {
	assignment, ok := header.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.DEFINE && assignment.Tok != token.ASSIGN {
		return false
	}
	mentioned := map[string]bool{}
	for _, condition := range conditions {
		for node := range ast.Preorder(condition) {
			if e, ok := node.(ast.Expr); ok {
				mentioned[types.ExprString(e)] = true
			}
		}
	}
	tested := 0
	for _, target := range assignment.Lhs {
		if mentioned[types.ExprString(target)] {
			tested++
		}
	}
	return tested >= len(assignment.Rhs)
}
