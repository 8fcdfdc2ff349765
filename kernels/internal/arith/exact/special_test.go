package exact

import (
	"math/big"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

func TestSpecialFunctionsHoldTheValueToARelativeWidth(t *testing.T) {
	const mostWidth = 1e-43
	for text, exactly := range map[string]func(*big.Float) *big.Float{
		"asinh(u)": oracle.Asinh, "erf(u)": oracle.Erf, "erfc(u)": oracle.Erfc,
		"log10(abs(u))": func(u *big.Float) *big.Float { return oracle.Log10(oracle.Abs(u)) },
	} {
		f := compile(t, text, nil)
		for _, size := range []float64{5e-324, 1e-30, 0.3, 0.499, 0.5, 0.999, 1.7, 3.999, 4, 6, 11, 19, 27, 55, 700} {
			for _, u := range []float64{-size, size} {
				y, want := f.At(&Site{U: Double(u)}), exactly(oracle.Of(u))
				width := oracle.Float(oracle.Abs(oracle.Div(oracle.Sub(y.Hi(), y.Lo()), want)))
				if y.Lo().Cmp(want) > 0 || y.Hi().Cmp(want) < 0 || width > mostWidth {
					t.Errorf("%s at %v: [%.60g, %.60g], and truly %.60g", text, u, y.Lo(), y.Hi(), want)
				}
			}
		}
		y := f.At(&Site{U: Between(big.NewFloat(0.25), big.NewFloat(5))})
		if !holds(y, exactly(oracle.Of(0.25))) || !holds(y, exactly(oracle.Of(5))) {
			t.Errorf("%s from 0.25 to 5: [%.20g, %.20g]", text, y.Lo(), y.Hi())
		}
	}
}

func TestSpecialFunctionsAtExactAndExtremeArguments(t *testing.T) {
	for _, truth := range []string{
		"log10(1000) <= 3 and log10(1000) >= 3", "log10(1e-400) <= -400 and log10(1e-400) >= -400",
		"log10(1) <= 0 and log10(1) >= 0", "log10(1000 + 1e-40) > 3", "abs(asinh(0)) + abs(erf(0)) <= 0",
		"erfc(1e300) >= 0 and erfc(1e300) < 1e-999", "erf(1e999) <= 1 and erfc(-1e999) <= 2", "asinh(1e999) < 2301",
	} {
		if y := compile(t, "if("+truth+", 1, 0)", nil).At(&Site{}); !AtMost(Int(1), y) {
			t.Errorf("%s is not proved", truth)
		}
	}
	if y := compile(t, "log10(1000 + 1e-90)", nil).At(&Site{}); AtMost(y, Int(3)) {
		t.Error("a number near 1000 is taken for it")
	}
	for _, text := range []string{"log10(0)", "log10(-10)", "asinh(1/0)", "erf(1/0)", "erfc(1/0)"} {
		if y := compile(t, text, nil).At(&Site{}); y != nil {
			t.Errorf("%s is [%v, %v]", text, y.Lo(), y.Hi())
		}
	}
}
