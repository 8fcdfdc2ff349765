package syntax

import (
	"slices"
	"strings"
	"testing"
)

func TestAnUnreservedNameIsAFunctionOnlyWhereItIsCalled(t *testing.T) {
	for _, op := range []Op{Log10, Asinh, Erf, Erfc} {
		name := string(op)
		spell := strings.NewReplacer("F", name).Replace
		for text, scope := range map[string]Scope{
			"F (F)": {Names: []string{name}}, "F(F[1])": {Arrays: []string{name}}, "F(sum(F, 1, 2, F))": {Sums: true},
		} {
			if tree, err := Parse(spell(text), scope, Value); err != nil || tree.Op != op || tree.Args[0].Name != name {
				t.Errorf("%s gave %+v, %v", spell(text), tree, err)
			}
		}
		if _, err := Parse(spell("F + 1"), Scope{}, Value); err == nil || !strings.Contains(err.Error(), "needs brackets") {
			t.Errorf("%s alone gave %v", name, err)
		}
		for text, want := range map[string][]string{"F(u)": {"u"}, "F(u)*F": {"u", name}} {
			names, free := Names(spell(text)), FreeNames(spell(text))
			if !slices.Equal(names, want) || !slices.Equal(free, want) {
				t.Errorf("%s has the names %v, and the free names %v", spell(text), names, free)
			}
		}
	}
}
