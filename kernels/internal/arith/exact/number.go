package exact

import (
	"math"
	"math/big"
)

// Precision is the number of bits in the ends of an interval.
const Precision = 192

// mostBits bounds the size of a rational; a larger one becomes an interval.
const mostBits = 1 << 15

// A Number is a rational or an interval. Only one goroutine may use a rational.
type Number struct {
	rat    *big.Rat
	lo, hi *big.Float // of a rational: nil until they are needed
}

func down() *big.Float { return new(big.Float).SetPrec(Precision).SetMode(big.ToNegativeInf) }

func up() *big.Float { return new(big.Float).SetPrec(Precision).SetMode(big.ToPositiveInf) }

// Rat returns r.
func Rat(r *big.Rat) *Number { return &Number{rat: r} }

// Int returns n.
func Int(n int) *Number { return Rat(big.NewRat(int64(n), 1)) }

// Double returns a finite x as a rational.
func Double(x float64) *Number { return Rat(new(big.Rat).SetFloat64(x)) }

// Between returns the interval with these ends. Arithmetic on it is faster than
// on a rational.
func Between(lo, hi *big.Float) *Number { return &Number{lo: lo, hi: hi} }

func thin(x *big.Float) *Number { return Between(x, x) }

// Lo returns the lower end, which must not be changed.
func (x *Number) Lo() *big.Float {
	if x.lo == nil {
		x.lo = down().SetRat(x.rat)
	}
	return x.lo
}

// Hi returns the upper end.
func (x *Number) Hi() *big.Float {
	if x.hi == nil {
		x.hi = up().SetRat(x.rat)
	}
	return x.hi
}

// bounded makes undefined what comes near to the overflow of a big.Float.
func bounded(lo, hi *big.Float) *Number {
	const mostExponent = 1 << 28
	if max(lo.MantExp(nil), hi.MantExp(nil)) > mostExponent || min(lo.MantExp(nil), hi.MantExp(nil)) < -mostExponent {
		return nil
	}
	return Between(lo, hi)
}

func (x *Number) bits() int { return x.rat.Num().BitLen() + x.rat.Denom().BitLen() }

func rational(x, y *Number) bool { return x.rat != nil && y.rat != nil && x.bits()+y.bits() < mostBits }

// Hull returns the least interval that holds both.
func Hull(x, y *Number) *Number {
	if x == nil || y == nil {
		return nil
	}
	return Between(lesser(x.Lo(), y.Lo()), greater(x.Hi(), y.Hi()))
}

func lesser(a, b *big.Float) *big.Float {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

func greater(a, b *big.Float) *big.Float {
	if a.Cmp(b) > 0 {
		return a
	}
	return b
}

// Neg returns −x.
func Neg(x *Number) *Number {
	switch {
	case x == nil:
		return nil
	case x.rat != nil:
		return Rat(new(big.Rat).Neg(x.rat))
	}
	return Between(new(big.Float).Neg(x.hi), new(big.Float).Neg(x.lo))
}

// Add returns x + y.
func Add(x, y *Number) *Number {
	switch {
	case x == nil || y == nil:
		return nil
	case rational(x, y):
		return Rat(new(big.Rat).Add(x.rat, y.rat))
	}
	return bounded(sum(down(), x.Lo(), y.Lo()), sum(up(), x.Hi(), y.Hi()))
}

// sum stores a + b. Add would spell out all the bits between two numbers of very
// different size, so a stand-in that rounds alike replaces the smaller.
func sum(z, a, b *big.Float) *big.Float {
	if a.MantExp(nil) < b.MantExp(nil) {
		a, b = b, a
	}
	least := a.MantExp(nil) - int(max(a.Prec(), Precision)) - 64
	if a.Sign() != 0 && b.Sign() != 0 && b.MantExp(nil) < least {
		b = new(big.Float).SetMantExp(big.NewFloat(float64(b.Sign())), least)
	}
	return z.Add(a, b)
}

// Sub returns x − y.
func Sub(x, y *Number) *Number { return Add(x, Neg(y)) }

// Mul returns x·y.
func Mul(x, y *Number) *Number {
	switch {
	case x == nil || y == nil:
		return nil
	case rational(x, y):
		return Rat(new(big.Rat).Mul(x.rat, y.rat))
	case x.Lo().Sign() >= 0:
		return timesPositive(y, x)
	case y.Lo().Sign() >= 0:
		return timesPositive(x, y)
	}
	return bounded(
		lesser(lesser(down().Mul(x.Lo(), y.Hi()), down().Mul(x.Hi(), y.Lo())), down().Mul(x.Hi(), y.Hi())),
		greater(up().Mul(x.Lo(), y.Lo()), up().Mul(x.Hi(), y.Hi())))
}

// timesPositive is x·y for y ≥ 0.
func timesPositive(x, y *Number) *Number {
	forLo, forHi := y.Lo(), y.Hi()
	if x.Lo().Sign() < 0 {
		forLo = y.Hi()
	}
	if x.Hi().Sign() < 0 {
		forHi = y.Lo()
	}
	return bounded(down().Mul(x.Lo(), forLo), up().Mul(x.Hi(), forHi))
}

var one = big.NewFloat(1)

// Div returns x/y.
func Div(x, y *Number) *Number {
	switch {
	case x == nil || y == nil || y.Lo().Sign() <= 0 && y.Hi().Sign() >= 0:
		return nil
	case rational(x, y):
		return Rat(new(big.Rat).Quo(x.rat, y.rat))
	case y.Hi().Sign() < 0:
		x, y = Neg(x), Neg(y)
	}
	forLo, forHi := y.Hi(), y.Lo()
	if x.Lo().Sign() < 0 {
		forLo = y.Lo()
	}
	if x.Hi().Sign() < 0 {
		forHi = y.Hi()
	}
	return bounded(down().Quo(x.Lo(), forLo), up().Quo(x.Hi(), forHi))
}

// Less reports whether x < y is proved.
func Less(x, y *Number) bool {
	if x != nil && y != nil && x.rat != nil && y.rat != nil {
		return x.rat.Cmp(y.rat) < 0
	}
	return x != nil && y != nil && x.Hi().Cmp(y.Lo()) < 0
}

// AtMost reports whether x ≤ y is proved.
func AtMost(x, y *Number) bool {
	if x != nil && y != nil && x.rat != nil && y.rat != nil {
		return x.rat.Cmp(y.rat) <= 0
	}
	return x != nil && y != nil && x.Hi().Cmp(y.Lo()) <= 0
}

// Max returns the larger of x and y.
func Max(x, y *Number) *Number {
	switch {
	case x == nil || y == nil:
		return nil
	case AtMost(x, y):
		return y
	case AtMost(y, x):
		return x
	}
	return Between(greater(x.Lo(), y.Lo()), greater(x.Hi(), y.Hi()))
}

// Min returns the smaller of x and y.
func Min(x, y *Number) *Number { return Neg(Max(Neg(x), Neg(y))) }

// Abs returns |x|.
func Abs(x *Number) *Number { return Max(Max(x, Neg(x)), Int(0)) }

// Widest returns the index of the widest of some finite intervals, and whether it is
// at most the given width. NaN stands for a width that is beyond the doubles.
func Widest(lower, upper []float64, width float64) (index int, within bool) {
	widest, span := new(big.Float), new(big.Float).SetPrec(big.MaxPrec)
	var lo, hi big.Float
	for i := range lower {
		span.Sub(hi.SetFloat64(upper[i]), lo.SetFloat64(lower[i]))
		if span.Cmp(widest) > 0 {
			index = i
			widest.Copy(span)
		}
	}
	if math.IsNaN(width) {
		return index, widest.Cmp(big.NewFloat(math.MaxFloat64)) > 0
	}
	return index, widest.Cmp(big.NewFloat(width)) <= 0
}
