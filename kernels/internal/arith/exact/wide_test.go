package exact

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/oracle"
)

func TestBernoulliIsTight(t *testing.T) {
	for _, size := range []float64{1e-30, 0.01, 0.499, 0.5, 3, 800} {
		for _, x := range []float64{size, -size} {
			y, want := Bernoulli(Double(x)), oracle.Div(oracle.Of(x), oracle.Sub(oracle.Exp(oracle.Of(x)), oracle.Of(1)))
			if !holds(y, want) || oracle.Float(oracle.Div(oracle.Sub(y.Hi(), y.Lo()), want)) > 1e-48 {
				t.Errorf("at %v: [%.60g, %.60g], and truly %.60g", x, y.Lo(), y.Hi(), want)
			}
		}
	}
	// B falls from 1e300 to nearly 0.
	y := Bernoulli(Between(big.NewFloat(-1e300), big.NewFloat(1e300)))
	if y.Lo().Sign() != 0 || y.Hi().Cmp(big.NewFloat(1e300)) < 0 {
		t.Error(y.Lo(), y.Hi())
	}
}

func TestAnIfIsContinuousOnlyIfItsBranchesMeet(t *testing.T) {
	site := &Site{U: Between(big.NewFloat(-1), big.NewFloat(2)), Continuous: true}
	x := Between(big.NewFloat(0.25), big.NewFloat(0.5))
	for text, continuous := range map[string]bool{
		"if(u < 0.1, u, 2*u - 0.1)":                   true,
		"if(u > 0, sqrt(u), 0)":                       true,
		"if(3*u >= 1, exp(3*u), exp(1))":              true,
		"if(u < x, u, 2*u - x)":                       true,
		"if(u < 1, sin(x)*u^2, sin(x))":               true,
		"if(u < 0, 0, if(u < 1, u, 1))":               true,
		"if(u < 0.1, u, 2*u - 0.1 + 1e-90)":           false,
		"if(u < 0, sqrt(u), 0)":                       false,
		"if(u < 1, exp(u), exp(1 + 1e-90))":           false,
		"if(u < 1, sin(u), cos(u))":                   false,
		"if(u < 1, x, 0.25)":                          false,
		"if(u < 1, x^pi, pi^x)":                       false,
		"if(u < 2*u^2, u, 0)":                         false,
		"if(u < 0, 0, if(u <= 0, 0, 1))":              false,
		"if(u < 0, 0, if(u < 1, u, 2))":               false,
		"if(u > 0 and u < 1, u, 0)":                   false,
		"if(u + 0*log(u - 1) < 0, u, 0)":              false,
		"if(u < 1, if(x < 0.3, 1, 2), if(x<0.4,1,2))": false,
	} {
		if y := compile(t, text, x).At(site); (y != nil) != continuous {
			t.Errorf("%s: got %v", text, y)
		}
	}
	y := compile(t, "if(u > 1, 3*u - 2, u)", x).At(site)
	if y.Lo().Cmp(big.NewFloat(-1)) != 0 || y.Hi().Cmp(big.NewFloat(4)) != 0 {
		t.Error(y.Lo(), y.Hi())
	}
}

// quotientIsHeld judges the derivative on [lo, hi] by the difference quotient of the ends.
func quotientIsHeld(t *testing.T, tree *syntax.Tree, lo, hi float64) (judged bool) {
	t.Helper()
	u := Formula{func(s *Site) *Number { return s.U }, UsesU}
	scope := Scope{Names: map[string]Formula{"u": u, "x": Constant(Double(0.7))}}
	f, between := scope.Compile(tree), Between(big.NewFloat(lo), big.NewFloat(hi))
	slope := scope.Compile(Derivative(tree, "u")).At(&Site{U: between})
	if slope == nil || f.At(&Site{U: between, Continuous: true}) == nil {
		return false
	}
	quotient := Div(Sub(f.At(&Site{U: Double(hi)}), f.At(&Site{U: Double(lo)})), Sub(Double(hi), Double(lo)))
	if Less(quotient, slope) || Less(slope, quotient) {
		t.Errorf("%v on [%v, %v]: %v is not in [%v, %v]", tree.Op, lo, hi, quotient.Lo(), slope.Lo(), slope.Hi())
	}
	return true
}

func TestDerivativesHoldDifferenceQuotients(t *testing.T) {
	for _, op := range slices.Sorted(maps.Keys(unary)) {
		if !quotientIsHeld(t, &syntax.Tree{Op: op, Args: []*syntax.Tree{{Op: syntax.Name, Name: "u"}}}, 0.6, 0.6001) {
			t.Errorf("%s has no derivative", op)
		}
	}
	r, judged := rand.New(rand.NewPCG(3, 9)), 0
	for range 1000 {
		tree, err := syntax.Parse(oracle.RandomFormula(r, 3).Text, syntax.Scope{Names: []string{"u", "x"}}, syntax.Value)
		if err != nil {
			t.Fatal(err)
		}
		if lo := 2 * r.NormFloat64(); quotientIsHeld(t, tree, lo, lo+[]float64{1e-9, 0.5}[r.IntN(2)]) {
			judged++
		}
	}
	if judged < 500 {
		t.Errorf("only %d derivatives were judged", judged)
	}
}
