package quotient

import (
	"math"
	"math/big"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
	"github.com/pincer/pincer/test/oracle"
)

func over(text string, lo, hi float64) Enclosure {
	return New(model.Formula(text), grid.U, grid.M).Over(interval.Interval{Lo: lo, Hi: hi},
		func(n *expr.Node) (interval.Interval, bool) { return expr.Enclose(n, nil) })
}

func TestTheSlopeHoldsEveryQuotient(t *testing.T) {
	one, root := oracle.Of(1), oracle.Sqrt
	abs := func(u *big.Float) *big.Float { return new(big.Float).Abs(u) }
	positivePart := func(u *big.Float) *big.Float { return oracle.Div(oracle.Add(u, abs(u)), oracle.Of(2)) }
	for _, c := range []struct {
		text          string
		exact         func(u *big.Float) *big.Float
		lo, hi, least float64 // the last is what the lower bound must reach
	}{
		{"sqrt(u)", root, 0, 4, 0.249},
		{"u^0.25", func(u *big.Float) *big.Float { return root(root(u)) }, 0, 1, 0.249},
		{"-sqrt(1 - u)", func(u *big.Float) *big.Float { return oracle.Sub(oracle.Of(0), root(oracle.Sub(one, u))) },
			0, 1, 0.49},
		{"sqrt(u)/(1 + sqrt(u))", func(u *big.Float) *big.Float { return oracle.Div(root(u), oracle.Add(one, root(u))) },
			0, 0.01, 4},
		{"u*sqrt(u) - u", func(u *big.Float) *big.Float { return oracle.Sub(oracle.Mul(u, root(u)), u) }, 0, 1, -1},
		{"sqrt(max(u, 0))", func(u *big.Float) *big.Float { return root(positivePart(u)) }, -1, 1, 0},
		{"sqrt(max(u, 0))", func(u *big.Float) *big.Float { return root(positivePart(u)) }, -2, -1, 0},
		{"sqrt(abs(u))", func(u *big.Float) *big.Float { return root(abs(u)) }, -1, 1, math.Inf(-1)},
		{"if(u > 0, sqrt(u), 0)", root, 0, 1, 0.49},
		{"if(u <= 0, 0, sqrt(u))", root, 0, 1, 0.49},
		{"if(u > 0, u, 0)", positivePart, -1, 0, 0},
		{"if(u > 0, u, 0)", positivePart, -1, 1, 0},
	} {
		got := over(c.text, c.lo, c.hi)
		if !got.Total || got.Slope.Lo < c.least {
			t.Errorf("%s on [%v, %v]: %+v", c.text, c.lo, c.hi, got)
		}
		fractions := []float64{0, 0x1p-40, 0.01, 0.3, 0.5 - 0x1p-30, 0.5, 0.5 + 0x1p-30, 0.9, 1 - 0x1p-40, 1}
		for i, s := range fractions {
			for _, later := range fractions[i+1:] {
				a, b := oracle.Of(c.lo+s*(c.hi-c.lo)), oracle.Of(c.lo+later*(c.hi-c.lo))
				q := oracle.Div(oracle.Sub(c.exact(b), c.exact(a)), oracle.Sub(b, a))
				if !oracle.Between(got.Slope.Lo, q, got.Slope.Hi) {
					t.Errorf("%s: %v misses %.10g, from %.10g to %.10g", c.text, got.Slope, q, a, b)
				}
			}
		}
	}
}

func TestJumpsAndPolesAreFound(t *testing.T) {
	type facts struct{ total, connected bool }
	for text, want := range map[string]facts{
		"exp(u) + u^3":                   {true, true},
		"if(u < 0.1, u, 2*u - 0.1)":      {true, true},
		"if(3*u >= 1, 1, 3*u)":           {true, true},
		"if(u < 0.1, u, 2*u - 0.100001)": {},
		"if(u > 0, 8, 0)":                {},
		"if(u*u < 1, u, 1)":              {},
		"if(u < 0, u, if(u > 0, 1, 0))":  {},
		"sqrt(u) + log(2 - u)":           {false, true},
		"u^1.5":                          {false, true},
		"sqrt(u^2 - 1)":                  {},
		"u/(1 + u)":                      {},
		"u^-2":                           {},
		"tan(u)":                         {},
		"u^u":                            {},
	} {
		if got := over(text, math.Inf(-1), math.Inf(1)); (facts{got.Total, got.Connected}) != want {
			t.Errorf("%s: %+v", text, got)
		}
	}
}
