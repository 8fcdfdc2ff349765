package tape

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

func TestSpecialFunctionsHoldTheirValuesAndQuotients(t *testing.T) {
	const mostUnits = 16 // in the last place, of the width at a point
	r := rand.New(rand.NewPCG(4, 2))
	for _, c := range []struct {
		text     string
		exact    func(*big.Float) *big.Float
		from, to float64
	}{
		{"log10(u)", oracle.Log10, 0, 20}, {"asinh(u)", oracle.Asinh, -8, 8}, {"asinh(u)", oracle.Asinh, 0, 1e300},
		{"erf(u)", oracle.Erf, -4, 4}, {"erfc(u)", oracle.Erfc, -4, 12},
	} {
		f, widest := parse(t, c.text), 0.0
		for range 200 {
			lo := c.from + (c.to-c.from)*r.Float64()
			U := interval.Interval{Lo: lo, Hi: lo + (c.to-c.from)*math.Pow(10, -8*r.Float64())}
			b := box{U, {}, interval.Point(U.Mid())}
			centre := c.exact(oracle.Of(U.Mid()))
			got, defined := evaluate(f, box{b[m]})
			widest = max(widest, got.Width()/(math.Nextafter(got.Mag(), math.Inf(1))-got.Mag()))
			if !defined || !oracle.Between(got.Lo, centre, got.Hi) || widest > mostUnits {
				t.Fatalf("%s at %v gave %x, and is %.20g", c.text, U.Mid(), got, centre)
			}
			for _, v := range []float64{U.Lo, U.Hi} {
				quotient := oracle.Div(oracle.Sub(c.exact(oracle.Of(v)), centre), oracle.Sub(oracle.Of(v), oracle.Of(U.Mid())))
				for i, prime := range []*expr.Node{expr.Derivative(f, u), expr.Slope(f, u, m)} {
					if got, defined := evaluate(prime, b); !defined || !oracle.Between(got.Lo, quotient, got.Hi) {
						t.Fatalf("%s over %v: form %d gave %v, without %.20g", c.text, U, i, got, quotient)
					}
				}
			}
		}
		t.Logf("%s is at most %v units wide", c.text, widest)
	}
}

func TestSpecialFunctionsKeepTheDomainOfTheirArguments(t *testing.T) {
	b := box{{Lo: -1, Hi: 2}, {}, interval.Point(0.5)}
	for _, text := range []string{
		"log10(u)", "0*log10(u)", "log10(u - 5)", "erf(1/u)", "erfc(sqrt(u))", "asinh(log(u))",
	} {
		f := parse(t, text)
		for i, form := range []*expr.Node{f, expr.Derivative(f, u), expr.Slope(f, u, m)} {
			if got, defined := evaluate(form, b); defined {
				t.Errorf("%s: form %d is %v", text, i, got)
			}
		}
	}
}
