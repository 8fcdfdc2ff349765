package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// steps returns the number of steps between doubles from one end of a narrow interval to the other.
func steps(x Interval) (n int) {
	for ; x.Lo < x.Hi && n < 100; n++ {
		x.Lo = math.Nextafter(x.Lo, inf)
	}
	return n
}

func TestAsinhErfAndErfcAreNarrowInEachRange(t *testing.T) {
	const mostSteps = 3
	r := rand.New(rand.NewPCG(2, 5))
	var points []float64
	for _, edge := range []float64{
		5e-324, 0x1p-1022, tiny, 0.5, erfSeriesEnd, erfSaturation, 26.54, erfcUnderflow, 0x1p32, 0x1p512,
		below(math.MaxFloat64),
	} {
		points = append(points, below(edge), edge, above(edge))
	}
	for range 200 {
		points = append(points, 3*r.Float64(), 28*r.Float64(), 26+1.5*r.Float64(), math.Exp2(80*r.Float64()-40))
	}
	for _, f := range elementary {
		if f.name != "asinh" && f.name != "erf" && f.name != "erfc" {
			continue
		}
		widest := 0
		for _, size := range points {
			for _, x := range []float64{-size, min(size, f.to)} {
				got, want := f.enclose(Point(x)), f.exact(oracle.Of(x))
				if !oracle.Between(got.Lo, want, got.Hi) || steps(got) > mostSteps {
					t.Fatalf("%s(%x) = %x, but the value is %.25g", f.name, x, got, want)
				}
				widest = max(widest, steps(got))
			}
		}
		t.Logf("%s spans at most %d steps", f.name, widest)
	}
}

func TestAsinhErfAndErfcAtInfiniteEnds(t *testing.T) {
	positive, negative := Interval{0, inf}, Interval{-inf, 0}
	for i, c := range [][2]Interval{
		{Entire().Asinh(), Entire()}, {positive.Asinh(), positive}, {negative.Asinh(), negative},
		{Entire().Erf(), {-1, 1}}, {positive.Erf(), {0, 1}}, {negative.Erf(), {-1, 0}},
		{Entire().Erfc(), {0, 2}}, {positive.Erfc(), {0, 1}}, {negative.Erfc(), {1, 2}},
		{Interval{math.MaxFloat64, inf}.Erfc(), {0, 5e-324}}, {Interval{math.MaxFloat64, inf}.Erf(), {below(1), 1}},
		{Empty().Asinh(), Empty()}, {Empty().Erf(), Empty()}, {Empty().Erfc(), Empty()},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d gave %v, want %v", i, c[0], c[1])
		}
	}
}

func TestPairsOfAsinhAndErfAreAsAccurateAsArgued(t *testing.T) {
	check := func(name string, x float64, got pair, want *big.Float, bound float64) {
		sum := oracle.Add(oracle.Of(got.hi), oracle.Of(got.lo))
		if e := oracle.Float(oracle.Div(oracle.Sub(sum, want), want)); !(math.Abs(e) < bound) {
			t.Fatalf("%s at %v is off by %x", name, x, e)
		}
	}
	check("2/√π", 0, twoOverRootPi, oracle.Div(oracle.Of(2), oracle.Sqrt(oracle.Pi())), 0x1p-106)
	r := rand.New(rand.NewPCG(2, 6))
	for range 300 {
		for _, x := range []float64{erfSeriesEnd * r.Float64(), math.Exp2(-30 * r.Float64())} {
			check("erf", x, erfBySeries(x), oracle.Erf(oracle.Of(x)), 0x1p-67)
			check("erfc", x, one.sub(erfBySeries(x)), oracle.Erfc(oracle.Of(x)), 0x1p-59)
		}
		x := math.Exp2(70*r.Float64() - 30)
		check("asinh", x, asinhPair(x), oracle.Asinh(oracle.Of(x)), 0x1p-65)
	}
}
