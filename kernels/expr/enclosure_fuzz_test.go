package expr

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

// A span is a box in which u is the interval, and any other variable its lower end.
type span interval.Interval

func (s span) At(v Var) (interval.Interval, bool) {
	if v == 0 {
		return interval.Interval(s), true
	}
	return interval.Point(s.Lo), true
}

// The enclosure of a formula holds its exact values, and those of its derivative and slope hold its exact
// difference quotient.
func FuzzEnclosure(f *testing.F) {
	for _, seed := range []string{
		"u/(0.3 + u)", "0.1*u^3 - u^-2", "sqrt(0.09) - 0.3 + abs(u - 1)", "if(u < 1 or u >= 3, 1e-300*u, 1e300/u)",
		"u^u + 2^-1000", "tan(pi*u/8)", "min(u, 1/u) * max(sinh(u), cosh(u))", "log(u) + atan(u) - tanh(u)^1.5",
		"log10(u) + log10(1000)", "asinh(3*u - 2)", "erf(u^2) - erfc(5*u)",
	} {
		f.Add(seed, 0.5, 0.75)
		f.Add(seed, 1.25, 1.2500001)
	}
	random := rand.New(rand.NewPCG(13, 0))
	for range 40 {
		text := strings.NewReplacer("exp", "exp", "max", "max", "x", "0.7").Replace(oracle.RandomFormula(random, 3).Text)
		u := random.NormFloat64()
		f.Add(text, u, u+1e-3)
	}
	f.Fuzz(func(t *testing.T, text string, a, b float64) {
		const longest = 160 // Enclose visits the shared parts of a derivative again and again
		tree, err := syntax.Parse(text, syntax.Scope{Names: []string{"u"}}, syntax.Value)
		if err != nil || len(text) > longest || math.IsNaN(a-a) || math.IsNaN(b-b) {
			return
		}
		n, box := Build(tree, Scope{"u": Variable(0)}), span{Lo: min(a, b), Hi: max(a, b)}
		var exact exactEvaluator
		first, last := exact.at(tree, box.Lo), exact.at(tree, box.Hi)
		if exact.gaveUp {
			return
		}
		checkValue(t, n, span{Lo: box.Lo, Hi: box.Lo}, first)
		checkValue(t, n, box, first)
		checkValue(t, n, box, last)
		if a != b && first != nil && (!exact.rounded || !exact.extreme) {
			checkQuotient(t, "derivative", Derivative(n, 0), box, first, last, exact.rounded)
			checkQuotient(t, "slope", Slope(n, 0, 1), box, first, last, exact.rounded)
		}
	})
}

// checkValue takes nil for the value at a point of the box where the formula is undefined.
func checkValue(t *testing.T, n *Node, box span, want *big.Rat) {
	t.Helper()
	got, defined := Enclose(n, box)
	switch {
	case want == nil && defined:
		t.Errorf("it is said to be defined on all of %v, and is not", box)
	case want != nil && !oracle.Holds(got.Lo, want, got.Hi):
		t.Errorf("on %v, %v lacks the value %.25g", box, got, long(want))
	}
}

func checkQuotient(t *testing.T, name string, prime *Node, box span, first, last *big.Rat, rounded bool) {
	t.Helper()
	got, defined := Enclose(prime, box)
	if !defined {
		return
	}
	if last == nil {
		t.Fatalf("the %s is said to be defined on all of %v, and the formula is not", name, box)
	}
	quotient := new(big.Rat).Sub(last, first)
	quotient.Quo(quotient, new(big.Rat).Sub(oracle.Rat(box.Hi), oracle.Rat(box.Lo)))
	room := new(big.Rat)
	if rounded {
		room = oracle.Rat(0x1p-100)
	}
	above, below := new(big.Rat).Add(quotient, room), new(big.Rat).Sub(quotient, room)
	if !oracle.Holds(got.Lo, above, math.Inf(1)) || !oracle.Holds(math.Inf(-1), below, got.Hi) {
		t.Errorf("on %v, the %s %v lacks the quotient %.25g", box, name, got, long(quotient))
	}
}
