// Command flip tests the tests of the proofs. In a copy of the project, it turns
// each rounding direction of the trusted files around in turn, generates the
// kernels again where that matters, and expects a test to fail. Run it with
// `make flip`; arguments choose files by a part of their path.
//
// Some files leave all rounding to the interval types. They choose a direction
// by taking an interval's Lo or its Hi, so there those are exchanged.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A group is some files, with the arguments for `go test` that should notice.
type group struct {
	pattern, tests string
	flips          func(ast.Node) []*ast.Ident
}

var trusted = []group{
	{"kernels/interval/*.go", "./kernels/interval", roundings},
	{"kernels/internal/linsys/proof/*.go", "./kernels/internal/linsys/proof", roundings},
	{"kernels/internal/linsys/contraction/*.go", "./kernels/internal/linsys/contraction", roundings},
	{"kernels/internal/arith/exact/*.go", "./kernels/internal/arith/exact", roundings},
	{"kernels/recheck/matrices/*.go", "./kernels/recheck/matrices", roundings},
	{"kernels/internal/bvp/certify/layered.go", "./kernels/internal/bvp/certify", roundingsAndEnds},
	{"kernels/internal/bvp/narrow/polynomial.go", "./kernels/internal/bvp/narrow", roundings},
	{"jobs/internal/result/text.go", "./jobs -run Rounded", roundings},
	{"kernels/internal/gen/*.go", "./kernels/internal/arith/vector", roundings},
	{"kernels/internal/pde/patch/*.go", "./kernels/internal/pde/patch", roundingsAndEnds},
	{"kernels/internal/pde/spline/*.go", "./kernels/internal/pde/spline", roundingsAndEnds},
	{"kernels/internal/pde/model/*.go", "./kernels/internal/pde/model", roundingsAndEnds},
	{"kernels/internal/pde/signs/*.go", "./kernels/internal/pde/signs", roundings},
	{"kernels/internal/pde/quantity/*.go", "./kernels/internal/pde/quantity", roundings},
}

var (
	directed  = regexp.MustCompile(`^(Add|Mul|Div|Sqrt|FMA|Text)(Up|Down)$`)
	opposites = map[string]string{
		"Up": "Down", "Down": "Up", "up": "down", "down": "up", "above": "below", "below": "above",
		"ToPositiveInf": "ToNegativeInf", "ToNegativeInf": "ToPositiveInf", "Lo": "Hi", "Hi": "Lo",
	}
)

// A site is a name of a direction, and what it would be the other way.
type site struct {
	token.Position
	name, flipped string
}

// roundings returns the directions that a call names.
func roundings(n ast.Node) (names []*ast.Ident) {
	consider := func(e ast.Expr, among ...string) {
		if selector, ok := e.(*ast.SelectorExpr); ok {
			e = selector.Sel
		}
		if name, ok := e.(*ast.Ident); ok && (directed.MatchString(name.Name) || slices.Contains(among, name.Name)) {
			names = append(names, name)
		}
	}
	if call, ok := n.(*ast.CallExpr); ok {
		consider(call.Fun, "above", "below", "up", "down")
		for _, arg := range call.Args {
			consider(arg, "up", "down", "ToPositiveInf", "ToNegativeInf")
		}
	}
	return names
}

// roundingsAndEnds also returns the end that a selector takes.
func roundingsAndEnds(n ast.Node) []*ast.Ident {
	if selector, ok := n.(*ast.SelectorExpr); ok && (selector.Sel.Name == "Lo" || selector.Sel.Name == "Hi") {
		return []*ast.Ident{selector.Sel}
	}
	return roundings(n)
}

func (g group) sitesIn(path string) (found []site, err error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, nil, 0)
	if err != nil {
		return nil, err
	}
	for n := range ast.Preorder(file) {
		for _, name := range g.flips(n) {
			flipped := opposites[name.Name]
			if parts := directed.FindStringSubmatch(name.Name); parts != nil {
				flipped = parts[1] + opposites[parts[2]]
			}
			found = append(found, site{files.Position(name.Pos()), name.Name, flipped})
		}
	}
	return found, nil
}

func goCommand(args string) ([]byte, error) {
	return exec.Command("go", strings.Fields(args)...).CombinedOutput()
}

// noticed reports whether the tests fail with one site flipped.
func noticed(s site, tests string) (_ bool, err error) {
	text, err := os.ReadFile(s.Filename)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, os.WriteFile(s.Filename, text, 0o644)) }()
	if err := os.WriteFile(s.Filename,
		slices.Concat(text[:s.Offset], []byte(s.flipped), text[s.Offset+len(s.name):]), 0o644); err != nil {
		return false, err
	}
	if strings.Contains(s.Filename, "/gen/") {
		if _, err := goCommand("generate ./kernels/internal/gen"); err != nil {
			return true, nil // a test runs the generator too
		}
	}
	output, err := goCommand("test -vet=off -failfast -timeout 2m " + tests)
	if bytes.Contains(output, []byte("[build failed]")) {
		return false, fmt.Errorf("%v: %s", s, output)
	}
	return err != nil, nil
}

// sites returns those in a group's files. It must have some, or else the code has moved.
func (g group) sites() (all []site, err error) {
	paths, _ := filepath.Glob(g.pattern) // the patterns are well formed
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		found, err := g.sitesIn(path)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	if all == nil {
		return nil, fmt.Errorf("%s has no directed rounding; bring the list of trusted files up to date", g.pattern)
	}
	return all, nil
}

func run(chosen []string) error {
	notChosen := func(s site) bool {
		inPath := func(part string) bool { return strings.Contains(s.Filename, part) }
		return len(chosen) > 0 && !slices.ContainsFunc(chosen, inPath)
	}
	count, missed := 0, 0
	for _, g := range trusted {
		all, err := g.sites()
		if err != nil {
			return err
		}
		all = slices.DeleteFunc(all, notChosen)
		if len(all) == 0 {
			continue
		}
		if output, err := goCommand("test " + g.tests); err != nil {
			return fmt.Errorf("the tests fail as they are: %s", output)
		}
		for _, s := range all {
			caught, err := noticed(s, g.tests)
			if err != nil {
				return err
			}
			if !caught {
				fmt.Printf("%v: no test fails with %s\n", s.Position, s.flipped)
				missed++
			}
			count++
		}
	}
	fmt.Printf("%d of %d flips make a test fail\n", count-missed, count)
	if missed > 0 {
		return errors.New("add tests for the others")
	}
	return nil
}

func inCopy(do func() error) (err error) {
	dir, err := os.MkdirTemp("", "pincer-flip")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if output, err := exec.Command("cp", "-R", "go.mod", "go.sum", "comm", "jobs",
		"kernels", "partition", "test", dir).CombinedOutput(); err != nil {
		return fmt.Errorf("%s", output)
	} else if err := os.Chdir(dir); err != nil {
		return err
	}
	return do()
}

func main() {
	if err := inCopy(func() error { return run(os.Args[1:]) }); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
