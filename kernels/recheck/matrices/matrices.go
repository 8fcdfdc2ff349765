package matrices

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/recheck"
)

// Claims are a saved result: for each right-hand side, the bounds and a point between them.
type Claims struct {
	A               *matrix.Sparse
	B               [][]float64
	Uncertainty     *syntax.Tree // as it was typed, or nil
	Lower, X, Upper [][]float64
	MaxWidth        *float64 // nil if there is no such claim; NaN for one beyond the doubles
}

// exactly returns a number in which sums and products are not rounded.
func exactly(x float64) *big.Float { return new(big.Float).SetPrec(big.MaxPrec).SetFloat64(x) }

// upward returns a zero in which they are rounded up.
func upward() *big.Float { return new(big.Float).SetPrec(64).SetMode(big.ToPositiveInf) }

func all(x []float64) []*big.Float {
	numbers := make([]*big.Float, len(x))
	for i := range x {
		numbers[i] = exactly(x[i])
	}
	return numbers
}

func finite(x []float64) bool {
	return !slices.ContainsFunc(x, func(value float64) bool { return math.IsNaN(value - value) })
}

// sizes bounds |row|·|x| from above.
func sizes(row matrix.Row, x []*big.Float) *big.Float {
	sum, term := upward(), upward()
	var entry, size big.Float
	for k, value := range row.Values {
		if value != 0 {
			sum.Add(sum, term.Mul(entry.SetFloat64(math.Abs(value)), size.SetPrec(0).Abs(x[row.Column(k)])))
		}
	}
	return sum
}

func (c *Claims) epsilon() *big.Float {
	if c.Uncertainty == nil {
		return exactly(0)
	}
	return exact.Scope{}.Compile(c.Uncertainty).At(&exact.Site{}).Hi()
}

func (c *Claims) fail(side, i int, why string) *recheck.Failure {
	index := []int{i + 1, side + 1}[:min(len(c.B), 2)]
	return &recheck.Failure{Index: index, Message: fmt.Sprintf("at x%v, the bounds [%v, %v] %s", index, c.Lower[side][i], c.Upper[side][i], why)}
}

func (c *Claims) wellFormed() *recheck.Failure {
	for side, x := range c.X {
		for i, lo := range c.Lower[side] {
			if hi := c.Upper[side][i]; !(lo <= hi) || !finite([]float64{lo, x[i], hi}) {
				return c.fail(side, i, "are no finite interval with a finite x")
			}
		}
	}
	return nil
}

// checkWidth tests MaxWidth on finite bounds.
func (c *Claims) checkWidth() *recheck.Failure {
	if c.MaxWidth == nil {
		return nil
	}
	at, within := exact.Widest(slices.Concat(c.Lower...), slices.Concat(c.Upper...), *c.MaxWidth)
	if within {
		return nil
	}
	n := c.A.Order()
	return c.fail(at/n, at%n, fmt.Sprint("are not covered by max_width, ", *c.MaxWidth))
}

// FixedPoint proves that the bounds hold a solution of x = A·x + b for every system
// within the uncertainty. By Brouwer's theorem, it is enough that each maps them into themselves.
func FixedPoint(c *Claims) *recheck.Failure {
	if failure := c.wellFormed(); failure != nil {
		return failure
	}
	epsilon, term, doubt, best, factor := c.epsilon(), exactly(0), exactly(0), exactly(0), exactly(0)
	for side, b := range c.B {
		for i := range b {
			for sign, bound := range map[float64]float64{-1: c.Lower[side][i], 1: c.Upper[side][i]} {
				// The greatest of sign·a·x is at an end of x, and there it is p + ε·|p|.
				sum, row := exactly(-sign*bound), c.A.Row(i)
				add := func(a float64, ends ...float64) {
					for k, end := range ends {
						term.Mul(term.SetFloat64(sign*a), factor.SetFloat64(end))
						if term.Add(term, doubt.Mul(doubt.Abs(term), epsilon)); k == 0 || term.Cmp(best) > 0 {
							best.Set(term)
						}
					}
					sum.Add(sum, best)
				}
				add(b[i], 1)
				for k, j := range row.Columns {
					add(row.Values[k], c.Lower[side][j], c.Upper[side][j])
				}
				if sum.Sign() > 0 {
					return c.fail(side, i, "do not hold A·x + b for all x in the box")
				}
			}
		}
	}
	return c.checkWidth()
}

// Solution proves that the bounds hold the solution of A·x = b for every system within the uncertainty.
func Solution(c *Claims) (failure *recheck.Failure) {
	if failure = c.wellFormed(); failure != nil {
		return failure
	}
	failure = &recheck.Failure{Message: "the matrix is not shown to be nonsingular"}
	for p := range proofs(c) {
		for side := range c.B {
			found, decided := c.compare(p, side)
			if failure = found; decided {
				return failure
			} else if failure != nil {
				break
			}
		}
		if failure == nil {
			return c.checkWidth()
		}
	}
	return failure
}

// compare refines a point for one right-hand side. It also says whether a failure
// is so certain that no other proof can help.
func (c *Claims) compare(p proof, side int) (failure *recheck.Failure, decided bool) {
	n, epsilon := c.A.Order(), c.epsilon()
	x, residual, steps := all(make([]float64, n)), all(c.B[side]), 100
	if epsilon.Sign() > 0 {
		steps = 6 // the uncertainty sets the distance long before
	}
	c.move(x, residual, all(c.X[side]))
	for range steps {
		scaled, exponent := scale(residual)
		if step := p.solve(scaled); finite(step) {
			c.move(x, residual, unscale(step, exponent))
		}
		need := make([]*big.Float, n)
		for i := range need {
			if need[i] = upward(); epsilon.Sign() > 0 {
				need[i].Mul(need[i].Add(sizes(c.A.Row(i), x), big.NewFloat(math.Abs(c.B[side][i]))), epsilon)
			}
			need[i].Add(need[i], new(big.Float).Abs(residual[i]))
		}
		distance := p.bound(need)
		if distance == nil {
			return &recheck.Failure{Message: "the matrix is not shown to be nonsingular"}, false
		}
		failure = nil
		for i := range x {
			lo, hi, lower, upper := exactly(0).Sub(x[i], distance[i]), exactly(0).Add(x[i], distance[i]), big.NewFloat(c.Lower[side][i]), big.NewFloat(c.Upper[side][i])
			if hi.Cmp(lower) < 0 || lo.Cmp(upper) > 0 {
				return c.fail(side, i, "miss the solution, "+x[i].Text('g', 22)), true
			} else if failure == nil && (lo.Cmp(lower) < 0 || hi.Cmp(upper) > 0) {
				failure = c.fail(side, i, "are not shown to hold the solution of every system within the uncertainty")
			}
		}
		if failure == nil {
			break
		}
	}
	return failure, false
}

// move adds a step to x, and keeps b − A·x exact.
func (c *Claims) move(x, residual, step []*big.Float) {
	term, entry := exactly(0), exactly(0)
	for i := range x {
		x[i].Add(x[i], step[i])
		row := c.A.Row(i)
		for k, j := range row.Columns {
			residual[i].Sub(residual[i], term.Mul(entry.SetFloat64(row.Values[k]), step[j]))
		}
	}
}

// scale returns doubles that are about x·2^-exponent, the greatest near 1.
func scale(x []*big.Float) (scaled []float64, exponent int) {
	exponent, scaled = -1<<20, make([]float64, len(x))
	for _, value := range x {
		if value.Sign() != 0 {
			exponent = max(exponent, value.MantExp(nil))
		}
	}
	var shifted big.Float
	for i, value := range x {
		scaled[i], _ = shifted.SetMantExp(value, -exponent).Float64()
	}
	return scaled, exponent
}

func unscale(scaled []float64, exponent int) []*big.Float {
	x := all(scaled)
	for _, value := range x {
		value.SetMantExp(value, exponent)
	}
	return x
}
