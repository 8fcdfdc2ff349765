package jobs

import (
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/linear"
	"github.com/pincer/pincer/kernels/recheck/matrices"
	"github.com/pincer/pincer/kernels/until"
)

// Linear is the part of a result that a linear system adds. None of it is proved.
type Linear struct {
	Order          int          `json:"unknowns"`
	RightHandSides int          `json:"right_hand_sides"`
	Banded         bool         `json:"banded"`
	BackwardError  Number       `json:"backward_error"`
	Determinant    *Determinant `json:"determinant"`
	Values         []Value      `json:"values"`
}

// A Determinant is Sign·10^Log10.
type Determinant struct {
	Sign  int    `json:"sign"`
	Log10 Number `json:"log10"`
}

// A Value is the approximation of an unknown.
type Value struct {
	Index []int  `json:"index"`
	X     Number `json:"x"`
}

// solvedSystem is the ending of a linear system. Only rank 0 has the whole outcome.
type solvedSystem struct {
	*linearSystem
	*session
	outcome           *linear.Outcome
	share, iterations int
	result            *Result
}

func (l *linearSystem) solve(s *session) (_ ending, err error) {
	end := &solvedSystem{linearSystem: l, session: s}
	if l.fixedPoint {
		return end, end.iterate()
	}
	n, settings := l.A.Order(), l.settings
	settings.Goal, settings.Band = s.plan(), l.sparse
	if l.sparse != nil && n <= matrices.MostFilled {
		cramped, err := comm.Any(s, linear.Memory(n, len(l.B), s.Size(), true, nil)*float64(s.Neighbours+1)/float64(s.Size()) > machine.Memory())
		if settings.MayFill = !cramped; err != nil {
			return nil, err
		}
	}
	if end.outcome, err = linear.Solve(s, &l.System, settings); err != nil {
		return nil, blameMatrix(err)
	}
	if end.share, end.iterations = linear.Share(n, s.Rank(), s.Size()), end.outcome.Refinements; end.outcome.Banded {
		end.share = n * int(comm.Flag(s.Rank() == 0))
	}
	return end, nil
}

func (l *solvedSystem) conclude(r *Result, own *Rank) error {
	if l.result, own.Share, own.Iterations = r, l.share, l.iterations; l.Rank() == 0 {
		l.summarise(r)
		l.judge(r)
	}
	return share(l, r)
}

// chosen returns the probes, or else a few unknowns of every right-hand side.
func (l *linearSystem) chosen() (probes [][]int) {
	indices := min(len(l.B), 2) // one right-hand side needs no number
	for _, probe := range l.probes {
		probes = append(probes, append(slices.Clone(probe), 1)[:indices])
	}
	for side := 1; l.probes == nil && side <= len(l.B); side++ {
		for _, i := range l.fewUnknowns(side) {
			probes = append(probes, []int{i, side}[:indices])
		}
	}
	return probes
}

// fewUnknowns returns all of a small system's, and else the first, the middle and the last.
// Of many right-hand sides, the later ones show only their first.
func (l *linearSystem) fewUnknowns(side int) (unknowns []int) {
	const few = 10
	n := l.A.Order()
	switch {
	case side > few:
		return []int{1}
	case n > few:
		return []int{1, (n + 1) / 2, n}
	}
	for i := range n {
		unknowns = append(unknowns, i+1)
	}
	return unknowns
}

// place returns the right-hand side and the unknown of a probe, counted from 0.
func place(index []int) (side, i int) { return append(slices.Clone(index), 1)[1] - 1, index[0] - 1 }

func (l *solvedSystem) summarise(r *Result) {
	o := l.outcome
	r.Linear = &Linear{Order: l.A.Order(), RightHandSides: len(l.B), Banded: o.Banded, BackwardError: Number(o.BackwardError), Values: []Value{}}
	r.Exists, r.Unique, r.Ranged, r.Probes = o.Bounds != nil, o.Bounds != nil, l.Uncertainty > 0, []Probe{}
	if o.Values != nil && (!l.settings.Published || o.Missing() < 0) {
		sign, log10 := o.Determinant()
		r.Determinant = &Determinant{sign, Number(log10)}
	}
	for _, index := range l.chosen() {
		side, i := place(index)
		if o.X != nil {
			r.Values = append(r.Values, Value{index, Number(o.X[side][i])})
		}
		if r.Exists {
			r.Probes = append(r.Probes, Probe{index, *boundsOf(o.Bounds[side][i])})
		}
	}
	if r.Exists {
		r.MaxWidth = 0
	}
	for _, bounds := range o.Bounds {
		for _, x := range bounds {
			r.MaxWidth = max(r.MaxWidth, Number(x.Width()))
		}
	}
}

// judge sets the status, and says why it is not Converged.
func (l *solvedSystem) judge(r *Result) {
	o, widths := l.outcome, ""
	if r.Status = Stalled; r.Exists {
		widths = " with widths up to " + interval.TextUp(float64(r.MaxWidth), 3)
	}
	const singular = "check that the equations are independent"
	switch {
	case o.Stop != until.Met && o.Stop != until.Stalled:
		r.Message = l.stoppedShort(r, o.Stop, widths)
	case r.Exists && l.goal.Tolerance > 0 && !(float64(r.MaxWidth) < l.goal.Tolerance):
		r.Message = "the bounds stopped shrinking" + widths + "; rounding and any uncertainty allow no less, so raise solver.tolerance or leave it out"
	case r.Exists:
		r.Status = Converged
	case l.fixedPoint:
		r.Message = "the spectral radius of |A| is not proved below 1, or the solution is too large for doubles, so the iteration may not converge; " +
			`lower any system.uncertainty, or solve (I − A)·x = b with method = "projection"`
	case o.Missing() >= 0 && l.settings.Published:
		r.Message = fmt.Sprintf(`the pivot of row %d is zero, so the leading minor of that order vanishes; choose variant = "pivoted"`, o.Missing()+1)
	case math.IsNaN(o.BackwardError):
		r.Message = "the computation overflows; rescale the system"
	case o.Missing() >= 0:
		r.Message = fmt.Sprintf("the matrix is singular, as far as doubles can tell: row %d is a combination of those above it; %s", o.Missing()+1, singular)
	case o.Unsettled && l.settings.Published:
		r.Message = `refining x does not converge; choose variant = "pivoted"`
	case o.Unsettled:
		r.Message = "the matrix is singular, or too nearly so for doubles: refining x does not converge; " + singular
	case !l.settings.Verify:
		r.Status = Converged
	case o.Banded:
		r.Message = fmt.Sprintf("no proof was found: in linear time it needs a diagonal that outweighs the rest, and otherwise up to %d unknowns "+
			"and the memory for the full inverse; set verify = false to take x as it is", matrices.MostFilled)
	case r.Ranged:
		r.Message = "no proof was found: some matrix within system.uncertainty is singular, or nearly so; lower it"
	default:
		r.Message = "no proof was found: the matrix is singular, or too nearly so for doubles; " + singular
	}
}

// shape returns that of the arrays: a row for each unknown, and a column for each of several right-hand sides.
func (l *linearSystem) shape() []int { return []int{l.A.Order(), len(l.B)}[:min(len(l.B), 2)] }

// inOrder returns numbers in the order of the arrays.
func inOrder[T any](sides [][]T, numbers func(all []float64, of T) []float64) (all []float64) {
	for i := range sides[0] {
		for _, side := range sides {
			all = numbers(all, side[i])
		}
	}
	return all
}

func (l *solvedSystem) save(out *output, page *report.Page) error {
	o := l.outcome
	if out != nil && o.X != nil {
		arrayStream(out, xFile, l.shape())(inOrder(o.X, func(all []float64, x float64) []float64 { return append(all, x) }))
	}
	if out != nil && o.Bounds != nil {
		arrayStream(out, lowerFile, l.shape())(inOrder(o.Bounds, func(all []float64, x interval.Interval) []float64 { return append(all, x.Lo) }))
		arrayStream(out, upperFile, l.shape())(inOrder(o.Bounds, func(all []float64, x interval.Interval) []float64 { return append(all, x.Hi) }))
		if l.fixedPoint && l.result.Status != Converged && !l.Bare {
			putBox(out, inOrder(o.Bounds, func(all []float64, x interval.Interval) []float64 { return append(all, x.Lo, x.Hi) }))
		}
	}
	if page != nil {
		l.describe(page)
	}
	return nil
}
