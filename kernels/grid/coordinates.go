package grid

import (
	"math/big"

	"github.com/pincer/pincer/kernels/expr"
)

// Index returns (x − From)/h, the index at which a coordinate lies. It need not be whole.
func (a Axis) Index(x *expr.Node) *expr.Node {
	return expr.Div(expr.Mul(expr.Sub(x, a.From), expr.Int(a.Points+1)), expr.Sub(a.To, a.From))
}

// Coordinates returns a function that gives the double nearest to the coordinate of an index. An
// end that is not rational counts as a double near it. These are labels, and no bound rests on them.
func (a Axis) Coordinates() func(index int) float64 {
	const doubleBits = 53
	rational := func(end *expr.Node) *big.Rat {
		if end.Exact != nil {
			return end.Exact
		}
		return new(big.Rat).SetFloat64(end.Value.Mid())
	}
	from := rational(a.From)
	step := new(big.Rat).Sub(rational(a.To), from)
	step.Quo(step, big.NewRat(int64(a.Points+1), 1))
	// from + i·step = (first + i·stride)/denominator
	first := new(big.Int).Mul(from.Num(), step.Denom())
	stride := new(big.Int).Mul(step.Num(), from.Denom())
	denominator := new(big.Float).SetInt(new(big.Int).Mul(from.Denom(), step.Denom()))
	return func(index int) float64 {
		numerator := big.NewInt(int64(index))
		numerator.Add(first, numerator.Mul(numerator, stride))
		x, _ := new(big.Float).SetPrec(doubleBits).Quo(new(big.Float).SetInt(numerator), denominator).Float64()
		return x
	}
}
