package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// narrow reports whether x spans at most four steps between doubles.
func narrow(x Interval) bool {
	for range 4 {
		x.Lo = math.Nextafter(x.Lo, inf)
	}
	return x.Lo >= x.Hi
}

var elementary = []struct {
	name     string
	enclose  func(Interval) Interval
	exact    func(*big.Float) *big.Float
	from, to float64
}{
	{"exp", Interval.Exp, oracle.Exp, -2000, 2000},
	{"log", Interval.Log, oracle.Log, 5e-324, inf},
	{"sin", Interval.Sin, oracle.Sin, -inf, inf},
	{"cos", Interval.Cos, oracle.Cos, -inf, inf},
	{"tan", Interval.Tan, oracle.Tan, -inf, inf},
	{"atan", Interval.Atan, oracle.Atan, -inf, inf},
	{"sinh", Interval.Sinh, oracle.Sinh, -2000, 2000},
	{"cosh", Interval.Cosh, oracle.Cosh, -2000, 2000},
	{"tanh", Interval.Tanh, oracle.Tanh, -2000, 2000},
	{"asinh", Interval.Asinh, oracle.Asinh, -inf, inf},
	{"erf", Interval.Erf, oracle.Erf, -inf, inf},
	{"erfc", Interval.Erfc, oracle.Erfc, -inf, 2000},
}

func TestFunctionsHoldTheExactValue(t *testing.T) {
	hard := []float64{
		0, 5e-324, 709.7, 709.782712893384, 710.4, -745.1, -708.4, math.Pi, math.Pi / 2, 1e22, 0x1p28, 0.75, 20, tiny,
		0x1.6ac5b262ca1ffp+849, // the double nearest to a multiple of π/2
	}
	for _, f := range elementary {
		t.Run(f.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(2, 1))
			for i := range 1500 {
				x := oracle.Double(r)
				if i < len(hard) {
					x = hard[i]
				} else if i%10 == 0 {
					x = float64(r.IntN(1<<r.IntN(40))) * (math.Pi / 2)
				}
				if x < f.from || x > f.to {
					continue
				}
				got := f.enclose(Point(x))
				if !oracle.Between(got.Lo, f.exact(oracle.Of(x)), got.Hi) || !narrow(got) {
					t.Fatalf("at %x: %v, but the value is %.25g", x, got, f.exact(oracle.Of(x)))
				}
			}
		})
	}
}

func TestFunctionsHoldTheirRange(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, f := range elementary {
		for range 300 {
			lo := 40*r.Float64() - 20
			x := Interval{lo, lo + 8*r.Float64()}
			got := f.enclose(x)
			for range 20 {
				if v := x.Lo + r.Float64()*(x.Hi-x.Lo); f.enclose(Point(v)).Intersect(got).IsEmpty() && v > f.from {
					t.Fatalf("%s%v = %v misses the value at %v", f.name, x, got, v)
				}
			}
		}
	}
}

func TestPowersHoldTheExactValue(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 3))
	for range 1500 {
		x, y, n := oracle.Double(r), oracle.Double(r), r.IntN(201)-100
		if x == 0 {
			continue
		}
		if got := Point(x).PowInt(n); !oracle.Between(got.Lo, oracle.PowInt(oracle.Of(x), n), got.Hi) || !narrow(got) {
			t.Fatalf("%x^%d = %v", x, n, got)
		}
		x = math.Abs(x)
		log := oracle.Float(oracle.Log(oracle.Of(x)))
		if !(math.Abs(y*log) < 1e4) { // aim at the ends of the range, where the error is largest
			y = (1500*r.Float64() - 750) / log
		}
		exact := oracle.Pow(oracle.Of(x), oracle.Of(y))
		exact.SetPrec(300) // so that an exact power compares as one
		if got := Point(x).Pow(Point(y)); !oracle.Between(got.Lo, exact, got.Hi) || !narrow(got) {
			t.Fatalf("%x^%x = %v", x, y, got)
		}
	}
}

// The slack of enclose would hide an error far larger than the comments claim,
// so the claims are checked on the pairs themselves.
func TestPairsAreAsAccurateAsArgued(t *testing.T) {
	check := func(name string, x float64, got pair, want *big.Float, bound float64) {
		sum := oracle.Add(oracle.Of(got.hi), oracle.Of(got.lo))
		if e := oracle.Float(oracle.Div(oracle.Sub(sum, want), want)); !(math.Abs(e) < bound) {
			t.Fatalf("%s at %v is off by %x", name, x, e)
		}
	}
	check("ln 2", 0, ln2, oracle.Log(oracle.Of(2)), 0x1p-106)
	check("π/2", 0, halfPi, oracle.Div(oracle.Pi(), oracle.Of(2)), 0x1p-106)
	if !oracle.Between(Pi().Lo, oracle.Pi(), Pi().Hi) {
		t.Errorf("Pi() = %v", Pi())
	}
	r := rand.New(rand.NewPCG(2, 4))
	for range 400 {
		x := r.Float64()
		m, k := expParts(exactly(600 * x))
		check("exp", 600*x, m, oracle.Mul(oracle.Exp(oracle.Of(600*x)), oracle.Of(math.Ldexp(1, -k))), 0x1p-68)
		check("log", 3*x, logOf(3*x), oracle.Log(oracle.Of(3*x)), 0x1p-67)
		check("sin", 0.79*x, sinOf(exactly(0.79*x)), oracle.Sin(oracle.Of(0.79*x)), 0x1p-67)
		check("cos", 0.79*x, cosOf(exactly(0.79*x)), oracle.Cos(oracle.Of(0.79*x)), 0x1p-67)
		check("atan", x, atanUnit(exactly(x)), oracle.Atan(oracle.Of(x)), 0x1p-67)
		s, _, k := hyperbolic(2 * x)
		check("sinh", 2*x, s.scale(math.Ldexp(1, k)), oracle.Sinh(oracle.Of(2*x)), 0x1p-66)
	}
}
