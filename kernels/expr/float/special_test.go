package float

import (
	"math"
	"math/big"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/oracle"
)

func TestSpecialFunctionsAndTheirGradients(t *testing.T) {
	near := func(got float64, want *big.Float) bool { return math.Abs(got/oracle.Float(want)-1) < 1e-13 }
	for _, c := range []struct {
		op     syntax.Op
		exact  func(*big.Float) *big.Float
		points []float64
	}{
		{syntax.Log10, oracle.Log10, []float64{3e-300, 0.3, 1 + 1e-9, 1000, 2e300}},
		{syntax.Asinh, oracle.Asinh, []float64{-1e300, -2, 1e-200, 0.3, 1e200}},
		{syntax.Erf, oracle.Erf, []float64{-3, 1e-200, 0.3, 5}},
		{syntax.Erfc, oracle.Erfc, []float64{-3, 0.3, 5, 25}},
	} {
		b, inputs := NewBuilder(1)
		p := b.Program(b.Apply(c.op, inputs[0]))
		for _, x := range c.points {
			h, want := oracle.Mul(oracle.Of(x), oracle.Of(0x1p-100)), c.exact(oracle.Of(x))
			slope := oracle.Div(oracle.Sub(c.exact(oracle.Add(oracle.Of(x), h)), want), h)
			value, gradient := p.Run([]float64{x})[0], p.Gradient([]float64{x}, []float64{1})[0]
			if !near(value, want) || !near(gradient, slope) {
				t.Errorf("%s at %v: %v and %v, want %.17g and %.17g", c.op, x, value, gradient, want, slope)
			}
		}
	}
}

func TestLog10IsWholeAtPowersOfTen(t *testing.T) {
	for x, want := range map[float64]float64{1e-15: -15, 0.001: -3, 1: 0, 1000: 3, 1e15: 15, 0: math.Inf(-1)} {
		if got := log10(x); got != want {
			t.Errorf("log10(%v) = %v", x, got)
		}
	}
}
