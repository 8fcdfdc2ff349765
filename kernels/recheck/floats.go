package recheck

import (
	"math/big"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// The search for a witness rounds to nearest, in numbers that do not leave their range as doubles would.

func fresh() *big.Float { return new(big.Float).SetPrec(exact.Precision) }

// add drops a negligible term, since Add would spell out all the bits between the two.
func add(a, b *big.Float) *big.Float {
	if a.MantExp(nil) < b.MantExp(nil) {
		a, b = b, a
	}
	if a.Sign() != 0 && a.MantExp(nil)-b.MantExp(nil) > 2*exact.Precision {
		return fresh().Set(a)
	}
	return fresh().Add(a, b)
}

func sub(a, b *big.Float) *big.Float { return add(a, new(big.Float).Neg(b)) }

func mul(a, b *big.Float) *big.Float { return fresh().Mul(a, b) }

func quo(a, b *big.Float) *big.Float { return fresh().Quo(a, b) }

func abs(a *big.Float) *big.Float { return fresh().Abs(a) }

func times(a *big.Float, factor float64) *big.Float { return mul(a, big.NewFloat(factor)) }

// ratio returns about a/b as a double.
func ratio(a, b *big.Float) float64 {
	const doubleBits = 53
	x, _ := new(big.Float).SetPrec(doubleBits).Quo(a, b).Float64()
	return x
}

func least(a, b *big.Float) *big.Float {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

func greatest(a, b *big.Float) *big.Float {
	if a.Cmp(b) > 0 {
		return a
	}
	return b
}

func positivePart(a *big.Float) *big.Float { return greatest(a, new(big.Float)) }
