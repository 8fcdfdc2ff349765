package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

func TestWidthRoundsUp(t *testing.T) {
	if width := (Interval{-0x1p-60, 1}).Width(); width <= 1 {
		t.Error(width)
	}
}

func TestAPairIsEnclosedWithItsSlack(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 3))
	for i := range 20_000 {
		hi, k := 1+r.Float64(), r.IntN(3999)-1999
		if i%8 == 0 { // where the slack itself rounds
			hi, k = math.Ldexp(hi, -1000), 0
		}
		// Low parts at which a double is just within the slack, and others.
		ulp := math.Nextafter(hi, 2*hi) - hi
		x := pair{hi, []float64{0x1p-300 * ulp, math.Nextafter(hi*slack, 0), hi * slack,
			r.Float64() * ulp / 2}[r.IntN(4)] * float64(1-2*r.IntN(2))}
		value, room := oracle.Add(oracle.Of(x.hi), oracle.Of(x.lo)), oracle.Mul(oracle.Of(hi), oracle.Of(slack))
		if i%2 == 0 {
			k = 0
		}
		got := x.encloseScaled(k)
		for _, end := range []float64{-1, 1} {
			exact := oracle.Add(value, oracle.Mul(room, oracle.Of(end)))
			if !oracle.Between(got.Lo, exact.SetMantExp(exact, k), got.Hi) {
				t.Fatalf("%x·2^%d gives %x", x, k, got)
			}
		}
	}
}

func TestSumsRoundOutward(t *testing.T) {
	if x := Point(1).Add(Interval{-0x1p-60, 0x1p-60}); x != (Interval{1 - 0x1p-53, 1 + 0x1p-52}) {
		t.Error(x)
	}
}

func TestAFusedSumBelowTheNormalDoubles(t *testing.T) {
	// The sum is above c by far less than even the scaled c's last place.
	if got := FMAUp(0x1p-600, 0x1p-600, 0x1p-1000); got != above(0x1p-1000) {
		t.Errorf("%x", got)
	}
}
