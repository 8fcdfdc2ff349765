package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
)

// A Refinement says when x is refined.
type Refinement int

// The choices. Refining is expensive only for a large, full matrix without the proof,
// where each step projects it again.
const (
	WhereCheap Refinement = iota // and elsewhere until the backward error is below n units of roundoff
	Always
	Never
)

// A corrector solves A·δ = r roughly, for the residual of each right-hand side.
type corrector struct {
	solve   func(residuals [][]float64) ([][]float64, error)
	isCheap bool
}

// The sizes of a correction, relative to x, that end a refinement.
const (
	negligibleChange = 0x1p-100 // it can only move components that are about 0
	roundoffChange   = 0x1p-50  // a few units in the last place
	settledChange    = 0x1p-30  // a refinement that ends above this has not converged
)

// refine is iterative refinement:
//
//	r = b − A·x, in twice the precision;   A·δ = r;   x += δ
//
// until that changes nothing or stops gaining. It returns the last δ, which it has not
// added. A cheap corrector gives one even if the settings forbid refining.
func (s *solver) refine(correct corrector) (steps [][]float64, err error) {
	const mostSteps = 60
	o, when := &s.outcome, s.settings.Refine
	o.Refinements, o.Unsettled = 0, false
	progress := newProgress(correct.isCheap)
	for ; ; o.Refinements++ {
		residuals, rowwiseError, err := s.measure()
		if err != nil {
			return nil, err
		}
		isGoodEnough := when == Never || when == WhereCheap && rowwiseError <= float64(s.n)*proof.Roundoff
		if isGoodEnough && !correct.isCheap {
			return nil, nil
		}
		if steps, err = correct.solve(residuals); err != nil {
			return nil, err
		}

		change := changeBy(steps, o.X)
		converged := change.relative == 0 || o.Refinements > 0 && change.relative < negligibleChange
		if when == Never || converged || !progress.continuesWith(change) || o.Refinements == mostSteps {
			o.Unsettled = when != Never && !(change.relative < settledChange)
			return steps, nil
		}
		for j := range o.X {
			floats.Add(o.X[j], steps[j])
		}
	}
}

// refineByProjection projects the matrix again for each step.
func (s *solver) refineByProjection() error {
	const cheapOrder = 512 // up to which that takes a few milliseconds
	solve := func(residuals [][]float64) ([][]float64, error) {
		again, err := s.project(s.system.A, residuals, projection.Options{})
		return again.X, err
	}
	_, err := s.refine(corrector{solve: solve, isCheap: s.n <= cheapOrder})
	return err
}

// refineByInverse takes δ = R·r.
func (s *solver) refineByInverse(inverse *proof.Inverse) error {
	for _, x := range s.outcome.X {
		if size := maxNorm(x); math.IsNaN(size) || math.IsInf(size, 0) { // from 0, the first step gives R·b
			clear(x)
		}
	}
	solve := func(residuals [][]float64) ([][]float64, error) {
		for _, r := range residuals {
			product, err := inverse.Apply(r)
			if err != nil {
				return nil, err
			}
			for i := range r {
				r[i], _ = proof.MidRad(product[i])
			}
		}
		return residuals, nil
	}
	_, err := s.refine(corrector{solve: solve, isCheap: true})
	return err
}

// measure returns the residuals of X, and sets its backward error, ‖r‖/(‖A‖·‖x‖ + ‖b‖). It
// also returns that error with each row taken by itself, which a large row cannot hide.
func (s *solver) measure() (residuals [][]float64, rowwiseError float64, err error) {
	b, x := s.system.B, s.outcome.X
	results, ones := make([]float64, (len(b)+1)*s.n), slices.Repeat([]float64{1}, s.n)
	parts := slices.Collect(slices.Chunk(results, s.n))
	rowSums, residuals := parts[0], parts[1:]
	err = s.system.ByRows(results, func(i int, row matrix.Row) {
		rowSums[i] = s.dots.AbsDot(row, ones)
		for j := range b {
			residuals[j][i], _ = proof.MidRad(s.dots.Residual(b[j][i], row, x[j]))
		}
	})
	const aboveZero = math.SmallestNonzeroFloat64
	normwiseError := 0.0
	for j, r := range residuals {
		size := maxNorm(x[j])
		normwiseError = max(normwiseError, maxNorm(r)/(maxNorm(rowSums)*size+maxNorm(b[j])+aboveZero))
		for i := range r {
			rowwiseError = max(rowwiseError, math.Abs(r[i])/(rowSums[i]*size+math.Abs(b[j][i])+aboveZero))
		}
	}
	s.outcome.BackwardError = normwiseError
	return residuals, rowwiseError, err
}

func maxNorm(x []float64) float64 { return max(-slices.Min(x), slices.Max(x)) }

// A change is the greatest component of a correction that is not lost when it is added.
type change struct{ relative, absolute float64 }

func changeBy(steps, solutions [][]float64) (c change) {
	for j, x := range solutions {
		size := max(maxNorm(x), maxNorm(steps[j]))
		for i, step := range steps[j] {
			if x[i]+step != x[i] {
				c.relative = max(c.relative, math.Abs(step)/size)
				c.absolute = max(c.absolute, math.Abs(step))
			}
		}
	}
	return c
}

// progress tells whether the corrections still shrink.
type progress struct {
	last         change
	setbacksLeft int
}

// newProgress puts up with a few setbacks where steps are cheap: with bad scaling, an error
// can grow on its way down.
func newProgress(isCheap bool) *progress {
	const mostSetbacks = 2
	p := &progress{last: change{math.Inf(1), math.Inf(1)}}
	if isCheap {
		p.setbacksLeft = mostSetbacks
	}
	return p
}

// continuesWith notes a correction, and reports whether it is worth making.
func (p *progress) continuesWith(c change) bool {
	const slowestRate = 0.8
	shrinks := c.relative < slowestRate*p.last.relative || c.absolute < slowestRate*p.last.absolute
	p.last = c
	if !shrinks && p.setbacksLeft > 0 && c.relative > roundoffChange {
		p.setbacksLeft--
		return true
	}
	return shrinks
}
