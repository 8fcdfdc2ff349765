package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

// isCeiling reports whether got is the least double that is not below the
// number that cmp compares its argument with.
func isCeiling(got float64, cmp func(*big.Float) int) bool {
	return !math.IsNaN(got) && cmp(big.NewFloat(got)) >= 0 && cmp(big.NewFloat(math.Nextafter(got, -inf))) < 0
}

func TestDirectedRoundingIsTightest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	long := func() *big.Float { return new(big.Float).SetPrec(4400) }
	against := func(exact *big.Float) func(*big.Float) int {
		return func(x *big.Float) int { return x.Cmp(exact) }
	}
	for range 100_000 {
		a, b, c := oracle.Double(r), oracle.Double(r), oracle.Double(r)
		if p := -a * b; r.IntN(3) == 0 && finite(p) {
			c = p
		}
		A, B := big.NewFloat(a), big.NewFloat(b)
		sum, product := long().Add(A, B), long().Mul(A, B)
		check := func(name string, up float64, cmp func(*big.Float) int) {
			if !isCeiling(up, cmp) {
				t.Fatalf("%s(%x, %x, %x) gave ±%x", name, a, b, c, up)
			}
		}
		check("AddUp", AddUp(a, b), against(sum))
		check("AddDown", -AddDown(a, b), against(long().Neg(sum)))
		check("MulUp", MulUp(a, b), against(product))
		check("MulDown", -MulDown(a, b), against(long().Neg(product)))
		check("FMAUp", FMAUp(a, b, c), against(long().Add(product, big.NewFloat(c))))
		check("FMADown", -FMADown(-a, b, -c), against(long().Add(product, big.NewFloat(c))))
		if b != 0 {
			check("DivUp", DivUp(a, b), func(x *big.Float) int { return long().Mul(x, B).Cmp(A) * B.Sign() })
			check("DivDown", -DivDown(-a, b), func(x *big.Float) int { return long().Mul(x, B).Cmp(A) * B.Sign() })
		}
		if a > 0 {
			check("SqrtUp", SqrtUp(a), func(x *big.Float) int { return long().Mul(x, x).Cmp(A) })
			check("SqrtDown", -SqrtDown(a), func(x *big.Float) int { return A.Cmp(long().Mul(x, x)) })
		}
	}
}

// Short numerators over powers of two are those that math/big may call exact when they are not.
func TestFromRatIsTightestAtEveryScale(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for exponent := -1200; exponent <= 1100; exponent++ {
		for _, top := range []int64{1, 3, 1<<53 - 1, 1<<53 + 1, 1<<54 - 1, 1 + r.Int64N(1<<r.IntN(62))} {
			for _, sign := range []int64{1, -1} {
				exact := new(big.Float).SetInt64(sign * top)
				exact.SetMantExp(exact, exponent)
				fraction, _ := exact.Rat(nil)
				x := FromRat(fraction)
				tightAbove := isCeiling(x.Hi, func(end *big.Float) int { return end.Cmp(exact) })
				tightBelow := isCeiling(-x.Lo, func(end *big.Float) int { return end.Cmp(new(big.Float).Neg(exact)) })
				if !tightAbove || !tightBelow {
					t.Fatalf("FromRat(%d·2^%d) = [%x, %x]", sign*top, exponent, x.Lo, x.Hi)
				}
			}
		}
	}
}

func TestFromRatAndTextRoundOutward(t *testing.T) {
	rat := func(text string) *big.Rat {
		x, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is no number", text)
		}
		return x
	}
	for _, text := range []string{"0.1", "-0.3", "1/3", "1e-400", "-1e-400", "1e400", "-1e400", "4.9e-324", "0.5"} {
		x, exact := FromRat(rat(text)), oracle.Of(0).SetRat(rat(text))
		if !oracle.Between(x.Lo, exact, x.Hi) || x.Hi > math.Nextafter(x.Lo, inf) || x.IsPoint() != (text == "0.5") {
			t.Errorf("FromRat(%s) = %v", text, x)
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		x, digits := oracle.Double(r), 1+r.IntN(18)
		lo, hi, exact := rat(TextDown(x, digits)), rat(TextUp(x, digits)), new(big.Rat).SetFloat64(x)
		gap, _ := new(big.Rat).Sub(hi, lo).Float64()
		if lo.Cmp(exact) > 0 || hi.Cmp(exact) < 0 || gap > 1.01*math.Abs(x)*math.Pow10(1-digits)+1e-323 {
			t.Fatalf("%x to %d digits is shown as %s", x, digits, Point(x).Text(digits))
		}
	}
}
