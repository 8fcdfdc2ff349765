package oracle

import (
	"math"
	"math/rand/v2"
)

// Double draws a finite double, favouring those where rounding goes wrong:
// subnormals, the edge of overflow, short mantissas and neighbours of 1.
func Double(r *rand.Rand) float64 {
	var x float64
	switch r.IntN(9) {
	case 0:
		x = math.Float64frombits(r.Uint64N(0x7ff << 52))
	case 1:
		x = math.Float64frombits(r.Uint64N(1 << r.IntN(56)))
	case 2:
		x = math.Float64frombits(0x7ff<<52 - 1 - r.Uint64N(1<<r.IntN(56)))
	case 3:
		x = float64(r.IntN(17)) / 4
	case 4:
		x = math.Float64frombits(math.Float64bits(1) + r.Uint64N(9) - 4)
	case 5:
		x = math.Ldexp(1+r.Float64(), []int{-540, -515, -490, 500}[r.IntN(4)]+r.IntN(25))
	default:
		x = math.Ldexp(1+r.Float64(), r.IntN(20)-10)
	}
	if r.IntN(2) == 0 {
		return -x
	}
	return x
}

// Plain draws a positive double of moderate size. Most have few bits, so that in a
// formula of them often just one operation rounds, and none can hide its error.
func Plain(r *rand.Rand) float64 {
	digits := []float64{1, 1, 1, 3, 5, 1 + r.Float64()}[r.IntN(6)]
	return math.Ldexp(digits, []int{0, 0, r.IntN(7) - 3, r.IntN(129) - 64}[r.IntN(4)])
}

// Signed is Plain with either sign, or zero.
func Signed(r *rand.Rand) float64 { return Plain(r) * []float64{-1, -1, 0, 1, 1}[r.IntN(5)] }
