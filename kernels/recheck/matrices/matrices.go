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

// upward returns a zero in which they are rounded up, to a word's bits.
func upward() *big.Float { return new(big.Float).SetPrec(64).SetMode(big.ToPositiveInf) }

func allExactly(x []float64) []*big.Float {
	numbers := make([]*big.Float, len(x))
	for i := range x {
		numbers[i] = exactly(x[i])
	}
	return numbers
}

func finite(x []float64) bool {
	return !slices.ContainsFunc(x, func(value float64) bool { return math.IsNaN(value - value) })
}

// absDot bounds |row|·|x| from above.
func absDot(row matrix.Row, x []*big.Float) *big.Float {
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
	message := fmt.Sprintf("at x%v, the bounds [%v, %v] %s", index, c.Lower[side][i], c.Upper[side][i], why)
	return &recheck.Failure{Index: index, Message: message}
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
	excess := newGreatestSum(c.epsilon())
	for side, b := range c.B {
		lower, upper := c.Lower[side], c.Upper[side]
		for i := range b {
			row := c.A.Row(i)
			for _, end := range [2]struct{ sign, bound float64 }{{-1, lower[i]}, {1, upper[i]}} {
				// sign·(b + a·x − bound) ≤ 0, for all x in the box.
				excess.sum.SetFloat64(-end.sign * end.bound)
				excess.add(end.sign*b[i], 1)
				for k, j := range row.Columns {
					excess.add(end.sign*row.Values[k], lower[j], upper[j])
				}
				if excess.sum.Sign() > 0 {
					return c.fail(side, i, "do not hold A·x + b for all x in the box")
				}
			}
		}
	}
	return c.checkWidth()
}

// A greatestSum is the greatest value of a sum of products, exactly.
type greatestSum struct {
	sum, epsilon                    *big.Float
	term, greatest, factor, widened *big.Float // workspace
}

func newGreatestSum(epsilon *big.Float) *greatestSum {
	return &greatestSum{exactly(0), epsilon, exactly(0), exactly(0), exactly(0), exactly(0)}
}

// add adds the greatest a·x, for a within the uncertainty ε and x between some ends. That
// is at one of the ends, and there it is a·x + ε·|a·x|.
func (s *greatestSum) add(a float64, ends ...float64) {
	for k, end := range ends {
		s.term.Mul(s.term.SetFloat64(a), s.factor.SetFloat64(end))
		s.term.Add(s.term, s.widened.Mul(s.widened.Abs(s.term), s.epsilon))
		if k == 0 || s.term.Cmp(s.greatest) > 0 {
			s.greatest.Set(s.term)
		}
	}
	s.sum.Add(s.sum, s.greatest)
}

const notNonsingular = "the matrix is not shown to be nonsingular"

// Solution proves that the bounds hold the solution of A·x = b for every system within the uncertainty.
func Solution(c *Claims) (failure *recheck.Failure) {
	if failure = c.wellFormed(); failure != nil {
		return failure
	}
	failure = &recheck.Failure{Message: notNonsingular}
	for p := range proofs(c) {
		for side := range c.B {
			var refuted bool
			if failure, refuted = c.checkSide(p, side); refuted {
				return failure
			}
			if failure != nil {
				break
			}
		}
		if failure == nil {
			return c.checkWidth()
		}
	}
	return failure
}

// checkSide refines a point x for one right-hand side, until x ± its distance from the
// solutions lies inside the bounds. It also says whether it has shown them to be false, so
// that no other proof can help.
func (c *Claims) checkSide(p proof, side int) (failure *recheck.Failure, refuted bool) {
	const (
		mostSteps      = 100
		uncertainSteps = 6 // after these, it is the uncertainty that sets the distance
	)
	epsilon, steps := c.epsilon(), mostSteps
	if epsilon.Sign() > 0 {
		steps = uncertainSteps
	}
	x, residual := allExactly(make([]float64, c.A.Order())), allExactly(c.B[side])
	c.move(x, residual, allExactly(c.X[side]))
	for range steps {
		scaled, exponent := scale(residual)
		if step := p.solve(scaled); finite(step) {
			c.move(x, residual, unscale(step, exponent))
		}
		distance := p.bound(c.worstResidual(side, epsilon, x, residual))
		if distance == nil {
			return &recheck.Failure{Message: notNonsingular}, false
		}
		if failure, refuted = c.compare(side, x, distance); failure == nil || refuted {
			break
		}
	}
	return failure, refuted
}

// worstResidual bounds |b − A·x| for every system within the uncertainty, by |residual| + ε·(|A|·|x| + |b|).
func (c *Claims) worstResidual(side int, epsilon *big.Float, x, residual []*big.Float) []*big.Float {
	worst := make([]*big.Float, len(x))
	for i := range worst {
		r := upward()
		if epsilon.Sign() > 0 {
			r.Add(absDot(c.A.Row(i), x), big.NewFloat(math.Abs(c.B[side][i])))
			r.Mul(r, epsilon)
		}
		worst[i] = r.Add(r, new(big.Float).Abs(residual[i]))
	}
	return worst
}

// compare fails unless x ± distance lies inside the bounds, and refutes them if it lies outside.
func (c *Claims) compare(side int, x, distance []*big.Float) (failure *recheck.Failure, refuted bool) {
	for i := range x {
		lo, hi := exactly(0).Sub(x[i], distance[i]), exactly(0).Add(x[i], distance[i])
		lower, upper := big.NewFloat(c.Lower[side][i]), big.NewFloat(c.Upper[side][i])
		if hi.Cmp(lower) < 0 || lo.Cmp(upper) > 0 {
			const digits = 22
			return c.fail(side, i, "miss the solution, "+x[i].Text('g', digits)), true
		}
		if failure == nil && (lo.Cmp(lower) < 0 || hi.Cmp(upper) > 0) {
			failure = c.fail(side, i, "are not shown to hold the solution of every system within the uncertainty")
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

// exponentOfZero is below that of any other number here.
const exponentOfZero = -1 << 20

// scale returns doubles that are about x·2^-exponent, the greatest near 1.
func scale(x []*big.Float) (scaled []float64, exponent int) {
	exponent, scaled = exponentOfZero, make([]float64, len(x))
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
	x := allExactly(scaled)
	for _, value := range x {
		value.SetMantExp(value, exponent)
	}
	return x
}
