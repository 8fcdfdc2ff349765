package interval

import (
	"math"
	"math/big"
	"sync"
)

// An angle is quarter·π/2 + rest, up to a multiple of 4π, with |rest| < 0.79.
type angle struct {
	quarter int // 0 … 7
	rest    pair
	tiny    bool // the angle is rest.hi exactly, and that is tiny
}

// reduce writes the finite x as an angle whose rest has a relative error below
// 2⁻⁷⁰, and so the right sign.
func reduce(x float64) angle {
	if math.Abs(x) < tiny {
		return angle{rest: exactly(x), tiny: true}
	}
	if math.Abs(x) < 0x1p28 {
		// The error here is below |x|·2⁻⁹⁸.
		n := math.Round(x / halfPi.hi)
		rest := exactly(x).sub(halfPi.mul(exactly(n)))
		if math.Abs(rest.hi) >= math.Abs(x)*0x1p-28 {
			return angle{quarter: int(n) & 7, rest: rest}
		}
	}
	return reduceExactly(x)
}

// piBits is the number of binary places kept of π/2.
const piBits = 1300

// reduceExactly is reduce for |x| > 1, in fixed point.
//
// The quotient is below 2¹⁰²⁴ and π/2 is off by less than 2¹⁴ units, so the rest
// is off by less than 2⁻²⁶². No double is nearer than 2⁻⁶¹ to a nonzero multiple
// of π/2 (Muller, "Elementary Functions", on worst cases of range reduction).
func reduceExactly(x float64) angle {
	unit := fixedHalfPi()
	half := new(big.Int).Rsh(unit, 1)
	scaled, _ := new(big.Float).SetMantExp(big.NewFloat(x), piBits).Int(nil)
	quarter, fixed := new(big.Int).DivMod(scaled.Add(scaled, half), unit, new(big.Int))
	rest := new(big.Float).SetInt(fixed.Sub(fixed, half))
	rest.SetMantExp(rest, -piBits)
	hi, _ := rest.Float64()
	lo, _ := rest.Sub(rest, big.NewFloat(hi)).Float64()
	return angle{quarter: int(quarter.Mod(quarter, big.NewInt(8)).Int64()), rest: pair{hi, lo}}
}

// fixedHalfPi is π/2 = 8·atan(1/5) − 2·atan(1/239), times 2^piBits.
var fixedHalfPi = sync.OnceValue(func() *big.Int {
	a, b := fixedArccot(5), fixedArccot(239)
	return a.Sub(a.Lsh(a, 3), b.Lsh(b, 1))
})

// fixedArccot sums Gregory's series for atan(1/n). There are fewer than 300
// terms, each off by less than three units.
func fixedArccot(n int64) *big.Int {
	sum, term := new(big.Int), new(big.Int)
	power := new(big.Int).Lsh(big.NewInt(1), piBits)
	power.Quo(power, big.NewInt(n))
	for k := int64(1); power.Sign() != 0; k += 2 {
		sum.Add(sum, term.Quo(power, big.NewInt(k)))
		power.Quo(power, big.NewInt(-n*n))
	}
	return sum
}

// floor returns ⌊x/(π/2)⌋, up to a multiple of 8.
func (a angle) floor() int {
	if a.rest.hi < 0 {
		return a.quarter - 1
	}
	return a.quarter
}
