package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
)

// issuers are the files of the kernels that may say that something is proved.
// docs/proof.md lists them among the trusted ones.
var issuers = []string{
	"equation/conclude.go", "internal/bvp/certify/verdict.go", "internal/bvp/enclosure/relaxation.go",
	"internal/bvp/narrow/empty.go", "internal/pde/quantity/values.go", "linear/prove.go",
}

// verdictFields are those of an outcome that carry a proof.
var verdictFields = []string{"Exists", "Unique", "Bounds"}

// issues reports whether a node sets such a field, or hands on until.NoSolution.
func issues(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return slices.ContainsFunc(n.Lhs, selects(verdictFields...)) || slices.ContainsFunc(n.Rhs, selects("NoSolution"))
	case *ast.KeyValueExpr:
		key, isName := n.Key.(*ast.Ident)
		return isName && slices.Contains(verdictFields, key.Name) || selects("NoSolution")(n.Value)
	case *ast.ReturnStmt:
		return slices.ContainsFunc(n.Results, selects("NoSolution"))
	}
	return false
}

func selects(names ...string) func(ast.Expr) bool {
	return func(e ast.Expr) bool {
		selector, ok := e.(*ast.SelectorExpr)
		return ok && slices.Contains(names, selector.Sel.Name)
	}
}

func TestOnlyTrustedFilesIssueVerdicts(t *testing.T) {
	root, found := filepath.Join(need.Root(), "kernels"), map[string]bool{}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for n := range ast.Preorder(file) {
			if issues(n) {
				found[strings.TrimPrefix(path, root+"/")] = true
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Sorted(maps.Keys(found)); !slices.Equal(got, issuers) {
		t.Errorf("verdicts are issued in %v, and should be in %v", got, issuers)
	}
}
