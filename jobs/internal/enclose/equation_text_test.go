package enclose

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/interval"
)

func TestOnlyProvedDigitsArePrinted(t *testing.T) {
	for _, c := range []struct {
		lo, hi           float64
		bounds, rounding string
	}{
		{18.25331, 18.25421, "[18.2533, 18.2543]", "rounds to 18.25"},
		{0.24999971, 0.25000032, "[0.2499997, 0.2500004]", "rounds to 0.250000"},
		{-0.25000032, -0.24999971, "[-0.2500004, -0.2499997]", "rounds to -0.250000"},
		{99.71, 100.32, "[99.7, 100.4]", "rounds to 1.0e2"},
		{1.2e7, 1.31e7, "[12000000, 13100000]", "rounds to 1e7"},
		{1.41e-9, 1.62e-9, "[1.4e-9, 1.7e-9]", ""},
		{-1.11e-9, 2.11e-9, "[-1.2e-9, 2.2e-9]", ""},
		{0.5, 0.5, "[0.5, 0.5]", ""},
	} {
		x := interval.Interval{Lo: c.lo, Hi: c.hi}
		if bounds, rounding := boundsText(x), roundingText(x); bounds != c.bounds || rounding != c.rounding {
			t.Errorf("%v is shown as %q and %q", x, bounds, rounding)
		}
	}
}

func TestBothEndsAreWithinHalfAUnitOfTheProvedDigits(t *testing.T) {
	random, judged := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		lo := random.NormFloat64() * math.Pow10(random.IntN(41)-20)
		x := interval.Interval{Lo: lo, Hi: lo + math.Abs(lo)*math.Pow(10, -16*random.Float64())}
		text, has := strings.CutPrefix(roundingText(x), "rounds to ")
		if !has {
			continue
		}
		judged++
		// Half a unit of the last digit is the text with a 0 for each digit, and a 5 after them.
		mantissa, exponent, _ := strings.Cut(strings.TrimPrefix(text, "-"), "e")
		_, decimals, _ := strings.Cut(mantissa, ".")
		half, _ := new(big.Rat).SetString("0." + strings.Repeat("0", len(decimals)) + "5e" + cmp.Or(exponent, "0"))
		shown, _ := new(big.Rat).SetString(text)
		for _, end := range []float64{x.Lo, x.Hi} {
			off := new(big.Rat).SetFloat64(end)
			if off.Abs(off.Sub(off, shown)).Cmp(half) > 0 {
				t.Fatalf("%v does not round to %s", x, text)
			}
		}
	}
	if judged < 1000 {
		t.Errorf("only %d have a proved digit", judged)
	}
}
