package matrices

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

// MostFilled is the greatest order of a band matrix whose full inverse may serve a proof.
const MostFilled = 10_000

// A proof bounds errors by residuals.
type proof interface {
	// solve guesses A⁻¹·r.
	solve(r []float64) []float64
	// bound returns some e ≥ |A⁻¹|·need for every A within the uncertainty, or nil.
	bound(need []*big.Float) []*big.Float
}

// proofs yields those that suit a matrix, the cheaper first.
func proofs(c *Claims) iter.Seq[proof] {
	return func(yield func(proof) bool) {
		epsilon := c.epsilon()
		rough, _ := epsilon.Float64()
		if band, _ := matrix.Band(c.A); band != nil { // a matrix in memory gives no errors
			projected, _ := projection.NewBand(band, projection.Options{})
			if !yield(&byComparison{band, epsilon, projected, linear.NewComparison(band, rough)}) || band.Order() > MostFilled {
				return
			}
		}
		if r, _ := linear.Inverse(&matrix.System{A: c.A, Uncertainty: rough}); r != nil && finite(r) {
			if g := defect(c.A, r); finite(g) {
				yield(&byInverse{c.A, epsilon, rough, r, g})
			}
		}
	}
}

// byComparison checks e > 0 and M·e > need, where M has the least |a_ii| on its
// diagonal and minus the greatest |a_ij| off it. Then |A⁻¹| ≤ M⁻¹.
type byComparison struct {
	a         *matrix.Sparse
	epsilon   *big.Float
	projected *projection.Band
	guesser   *linear.Comparison
}

func (p *byComparison) solve(r []float64) []float64 { return p.projected.Solve(r) }

func (p *byComparison) bound(need []*big.Float) []*big.Float {
	scaled, exponent := scale(need)
	floats.Scale(1+0x1p-14, scaled)
	guess := p.guesser.Guess(scaled)
	if !finite(guess) || slices.Min(guess) <= 0 {
		return nil
	}
	e, term, sum, diagonal := unscale(guess, exponent), exactly(0), exactly(0), exactly(0)
	for i := range e {
		// M·e = 2·|a_ii|·e_i − (1 + ε)·|A|·e
		row := p.a.Row(i)
		sum.SetInt64(0)
		diagonal.SetInt64(0)
		for k, j := range row.Columns {
			if sum.Add(sum, term.Mul(term.SetFloat64(math.Abs(row.Values[k])), e[j])); int(j) == i {
				diagonal.Add(term, term)
			}
		}
		if sum.Add(sum, term.Mul(sum, p.epsilon)); diagonal.Sub(diagonal, sum).Cmp(need[i]) <= 0 {
			return nil
		}
	}
	return e
}

// byInverse checks |R|·need + C·e < e, where C = G + ε·|R|·|A| and G ≥ |I − R·A|.
type byInverse struct {
	a       *matrix.Sparse
	epsilon *big.Float
	rough   float64
	r, g    []float64 // row by row
}

func (p *byInverse) row(m []float64, i int) []float64 { return m[i*p.a.Order():][:p.a.Order()] }

func (p *byInverse) solve(r []float64) []float64 {
	x := make([]float64, len(r))
	for i := range x {
		x[i] = floats.Dot(p.row(p.r, i), r)
	}
	return x
}

// guess iterates the left side, a little inflated, until it falls short.
func (p *byInverse) guess(need []float64) []float64 {
	dot := func(row matrix.Row, x []float64) (sum float64) {
		for k, value := range row.Values {
			sum += math.Abs(value) * x[row.Column(k)]
		}
		return sum
	}
	const mostSteps = 3000
	e, through, next := make([]float64, len(need)), make([]float64, len(need)), make([]float64, len(need))
	for step, short := 0, false; !short && step < mostSteps && finite(e); step++ {
		for i := range through {
			through[i] = need[i] + p.rough*dot(p.a.Row(i), e)
		}
		short = true
		for i := range next {
			left := dot(matrix.Row{Values: p.row(p.r, i)}, through) + dot(matrix.Row{Values: p.row(p.g, i)}, e)
			short, next[i] = short && left < (1-0x1p-30)*e[i], left*(1+0x1p-16)+0x1p-1040
		}
		if !short {
			e, next = next, e
		}
	}
	return e
}

func (p *byInverse) bound(need []*big.Float) []*big.Float {
	scaled, exponent := scale(need)
	guess := p.guess(scaled)
	if !finite(guess) || slices.Min(guess) <= 0 {
		return nil
	}
	e, through := unscale(guess, exponent), slices.Clone(need)
	for i := 0; i < len(e) && p.epsilon.Sign() > 0; i++ {
		sum := sizes(p.a.Row(i), e)
		through[i] = sum.Add(sum.Mul(sum, p.epsilon), need[i])
	}
	for i := range e {
		left := sizes(matrix.Row{Values: p.row(p.r, i)}, through)
		if left.Add(left, sizes(matrix.Row{Values: p.row(p.g, i)}, e)).Cmp(e[i]) >= 0 {
			return nil
		}
	}
	return e
}
