package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

// only is an importer that has one package.
type only struct{ *types.Package }

func (o only) Import(string) (*types.Package, error) { return o.Package, nil }

func compile(t *testing.T, name, source string, imported *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", "package "+name+"\n"+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{Importer: only{imported}}).Check("module/internal/"+name, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBreaksAreFoundBehindAliasesToo(t *testing.T) {
	const method = "\nfunc (T) M(x int) {}"
	released := compile(t, "door", "type T struct{ A int }"+method, nil)
	for source, compatible := range map[string]bool{
		"type T struct{ A, B int }\nfunc (T) M(renamed int) {}": true,
		"type T struct{ B int }" + method:                       false,
		"type T struct{ A int64 }" + method:                     false,
		"type T struct{ A int; b []int }" + method:              false,
		"type T struct{ A int }":                                false,
		"type T struct{ A int }\nfunc (*T) M(x int) {}":         false,
	} {
		moved := compile(t, "door", "import \"inner\"\ntype T = inner.T", compile(t, "inner", source, nil))
		for _, current := range []*types.Package{compile(t, "door", source, nil), moved} {
			if found := breaks(released, current); (found == nil) != compatible {
				t.Errorf("%s: %v", source, found)
			}
		}
	}
	if breaks(released, nil) == nil {
		t.Error("a package may be removed")
	}
}
