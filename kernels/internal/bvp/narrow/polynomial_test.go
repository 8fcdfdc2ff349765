package narrow

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
	"github.com/pincer/pincer/test/oracle"
)

// polynomialOf returns that of f on a line of one point, where the source is f/4.
func polynomialOf(t *testing.T, f string) *polynomial {
	t.Helper()
	system := model.System(f, "0", 1)
	b, err := New(locallink.Alone(), system, system.Layers(), Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return b.steps[0].polynomial
}

func TestOnlySumsOfMonomialsAreFused(t *testing.T) {
	for f, degree := range map[string]int{
		"u + u^2": 2, "3 - u/7": 1, "-(u^4 - 16)*2": 4, "u^3 - u*u": 3, "1": 0,
		"(u - 300)^3": -1, "u^5": -1, "x*u": -1, "1/u": -1, "u^-1": -1, "exp(u)": -1, "1e305*u^2": -1, "5*u": -1,
	} {
		if p := polynomialOf(t, f); p == nil && degree >= 0 || p != nil && p.degree != degree {
			t.Errorf("%s: %+v", f, p)
		}
	}
}

func TestAPolynomialsRadiusCoversHornersRule(t *testing.T) {
	r := rand.New(rand.NewPCG(18, 3))
	var pin oracle.Pin
	for range 300 {
		var c [highestDegree + 1]*big.Float
		f, spread := "0", []int{2, 290}[r.IntN(2)]
		for k := range c {
			text := fmt.Sprintf("%de%d", r.IntN(1999)-999, r.IntN(2*spread)-spread)
			if k == 1 { // or else it would be too stiff
				text = fmt.Sprintf("%de%d", r.IntN(1999)-999, -3-r.IntN(spread))
			}
			c[k], f = oracle.Div(oracle.Decimal(text), oracle.Of(4)), fmt.Sprintf("%s + (%s)*u^%d", f, text, max(k, 1))
			if k == 0 {
				f = text
			}
		}
		p := polynomialOf(t, f)
		pin.Add(p.e[:]...)
		for range 20 {
			m := min(max([]float64{r.NormFloat64(), oracle.Double(r)}[r.IntN(2)], -p.reach), p.reach)
			horner, exact, radius := p.a[highestDegree], c[highestDegree], oracle.Of(p.e[highestDegree])
			for k := highestDegree - 1; k > 0; k-- {
				horner = interval.FMAUp(horner, m, p.a[k])
				exact = oracle.Add(oracle.Mul(exact, oracle.Of(m)), c[k])
				radius = oracle.Add(oracle.Mul(radius, oracle.Of(math.Abs(m))), oracle.Of(p.e[k]))
			}
			if math.IsInf(horner, 0) || oracle.Abs(oracle.Sub(exact, oracle.Of(horner))).Cmp(radius) > 0 ||
				!oracle.Between(p.constant.Lo, c[0], p.constant.Hi) {
				t.Fatalf("%s at %x: %x", f, m, horner)
			}
		}
	}
	if pin != 0xd3b248c7 {
		t.Errorf("the checksum is %#x; if that is meant, check the error bound again", pin)
	}
}
