package expr

import (
	"testing"

	"github.com/pincer/pincer/kernels/interval"
)

func TestConstantsAreTheSameOnlyByTheirOrigin(t *testing.T) {
	unit := interval.Interval{Hi: 1}
	scope := Scope{"p": Constant(unit), "q": Constant(unit)}
	for _, test := range []struct {
		a, b string
		same bool
	}{
		{"pi/2", "pi/2", true},
		{"0.1 + sqrt(2)*p", "1/10 + sqrt(2)*p", true},
		{"2*p", "2*q", false},
		{"pi + 1e-40", "pi + 2e-40", false}, // their enclosures are equal
		{"pi^2", "pi^3", false},
		{"sin(1e-30)", "sinh(1e-30)", false},
	} {
		a, errA := Parse(test.a, scope)
		b, errB := Parse(test.b, scope)
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		if Same(a, b) != test.same {
			t.Errorf("Same(%s, %s) is %v", test.a, test.b, !test.same)
		}
	}
}
