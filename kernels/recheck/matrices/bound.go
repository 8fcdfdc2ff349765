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
	// bound returns some e ≥ |A⁻¹|·residual for every A within the uncertainty, or nil.
	bound(residual []*big.Float) []*big.Float
}

// proofs yields those that suit a matrix, the cheaper first.
func proofs(c *Claims) iter.Seq[proof] {
	return func(yield func(proof) bool) {
		epsilon := c.epsilon()
		roughEpsilon, _ := epsilon.Float64()
		if band, _ := matrix.Band(c.A); band != nil { // a matrix in memory gives no errors
			projected, _ := projection.NewBand(band, projection.Options{})
			guesser := linear.NewComparison(band, roughEpsilon)
			if !yield(&byComparison{band, epsilon, projected, guesser}) || band.Order() > MostFilled {
				return
			}
		}
		if r, _ := linear.Inverse(&matrix.System{A: c.A, Uncertainty: roughEpsilon}); r != nil && finite(r) {
			if g := defect(c.A, r); finite(g) {
				yield(&byInverse{c.A, epsilon, roughEpsilon, r, g})
			}
		}
	}
}

// byComparison checks e > 0 and M·e > residual, where M has the least |a_ii| on its
// diagonal and minus the greatest |a_ij| off it. Then |A⁻¹| ≤ M⁻¹.
type byComparison struct {
	a         *matrix.Sparse
	epsilon   *big.Float
	projected *projection.Band
	guesser   *linear.Comparison
}

func (p *byComparison) solve(r []float64) []float64 { return p.projected.Solve(r) }

func (p *byComparison) bound(residual []*big.Float) []*big.Float {
	scaled, exponent := scale(residual)
	const margin = 1 + 0x1p-14 // for the rounding of the residual to doubles, and of M
	floats.Scale(margin, scaled)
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
			term.Mul(term.SetFloat64(math.Abs(row.Values[k])), e[j])
			sum.Add(sum, term)
			if int(j) == i {
				diagonal.Add(term, term)
			}
		}
		sum.Add(sum, term.Mul(sum, p.epsilon))
		if diagonal.Sub(diagonal, sum).Cmp(residual[i]) <= 0 {
			return nil
		}
	}
	return e
}

// byInverse checks |R|·residual + C·e < e, where C = G + ε·|R|·|A| and G ≥ |I − R·A|.
type byInverse struct {
	a            *matrix.Sparse
	epsilon      *big.Float
	roughEpsilon float64
	r, g         []float64 // row by row
}

func (p *byInverse) row(m []float64, i int) []float64 { return m[i*p.a.Order():][:p.a.Order()] }

func (p *byInverse) solve(r []float64) []float64 {
	x := make([]float64, len(r))
	for i := range x {
		x[i] = floats.Dot(p.row(p.r, i), r)
	}
	return x
}

// guess iterates e ← |R|·residual + C·e in plain doubles, a little inflated, until that gives less than e.
func (p *byInverse) guess(residual []float64) []float64 {
	dot := func(row matrix.Row, x []float64) (sum float64) {
		for k, value := range row.Values {
			sum += math.Abs(value) * x[row.Column(k)]
		}
		return sum
	}
	const (
		mostSteps   = 3000
		inflation   = 1 + 0x1p-16
		aboveZero   = 0x1p-1040
		clearlyLess = 1 - 0x1p-30 // by more than the rounding errors here
	)
	e, through, next := make([]float64, len(residual)), make([]float64, len(residual)), make([]float64, len(residual))
	for step, contracts := 0, false; !contracts && step < mostSteps && finite(e); step++ {
		for i := range through {
			through[i] = residual[i] + p.roughEpsilon*dot(p.a.Row(i), e)
		}
		contracts = true
		for i := range next {
			left := dot(matrix.Row{Values: p.row(p.r, i)}, through) + dot(matrix.Row{Values: p.row(p.g, i)}, e)
			contracts = contracts && left < clearlyLess*e[i]
			next[i] = left*inflation + aboveZero
		}
		if !contracts {
			e, next = next, e
		}
	}
	return e
}

func (p *byInverse) bound(residual []*big.Float) []*big.Float {
	scaled, exponent := scale(residual)
	guess := p.guess(scaled)
	if !finite(guess) || slices.Min(guess) <= 0 {
		return nil
	}
	e, through := unscale(guess, exponent), slices.Clone(residual)
	for i := 0; i < len(e) && p.epsilon.Sign() > 0; i++ {
		sum := absDot(p.a.Row(i), e)
		through[i] = sum.Add(sum.Mul(sum, p.epsilon), residual[i])
	}
	for i := range e {
		left := absDot(matrix.Row{Values: p.row(p.r, i)}, through)
		if left.Add(left, absDot(matrix.Row{Values: p.row(p.g, i)}, e)).Cmp(e[i]) >= 0 {
			return nil
		}
	}
	return e
}
