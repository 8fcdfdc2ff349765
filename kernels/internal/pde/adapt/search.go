package adapt

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

const (
	// Without a tolerance, the width should be this part of the solution's size.
	defaultAim = 1e-8
	// A solution that is 0 has this size, for that purpose.
	leastSize = 1e-250
	// No mesh is made for less than this part of the size, since rounding costs more.
	leastAim = 1e-13
	// Where ranges of parameters set the width, the barrier should add this part to it.
	rangeShare = 0.01
	// The next mesh is made for this part of the aim, and Newton's residual may cost this part.
	undershoot, algebraicShare = 0.5, 0.01
	// Each mesh that gains little lowers the first of those parts by this factor.
	zeal = 0.25
	// No mesh is made for less than this part of the last one's width, since the prediction fails further off.
	mostGain = 1e-3
)

// Budget returns the most coefficients that a spline may have.
func Budget(dim int, hasTolerance bool) int {
	if hasTolerance {
		return [3]int{20_000, 500 * 500, 80 * 80 * 80}[dim-1]
	}
	return [3]int{4000, 200 * 200, 48 * 48 * 48}[dim-1]
}

// A Judge tests certificates, and keeps the best proof.
type Judge interface {
	// Measure is that of a signs.Prover.
	Measure(*spline.Certificate) (signs.Shortfall, error)
	// Prove returns the width at the points that the tolerance covers, or else a Failure.
	Prove(*spline.Certificate) (float64, signs.Failure, error)
}

// A Task says what to search for.
type Task struct {
	Layout *patch.Layout
	Goal   until.Goal
	Clock  func() time.Duration // the time since the start
	// Targets are the points that the tolerance covers. Each is all those that take one coordinate from each axis.
	Targets [][][]float64
	Start   *expr.Node // a formula for the first guess, or nil
}

// An Ending says why the search has ended.
type Ending struct {
	Stop   until.Stop
	Meshes int
	Reason string // unless the Stop is Met
}

type search struct {
	Task
	judge     Judge
	equations *collocate.Equations
	limits    limits
	start     *expr.Node
	budget    int
	rounds    int // the most for one attempt
	// nearEdge is how near to an end of the clamp the guess takes f as it is.
	nearEdge float64

	progress
	proved   *attempt // the one with the best proof
	width    float64  // of that
	obstacle string   // why the last attempt gave no proof
}

// Search hands ever better certificates to a judge, until one is tight enough or it can do no better.
func Search(t Task, judge Judge) (Ending, error) {
	s := newSearch(t, judge)
	mesh := firstMesh(t.Layout, s.budget/2)
	var last *attempt
	for {
		began := s.Clock()
		a := s.guess(mesh, last)
		s.meshes++
		done, err := s.assess(a)
		if err != nil || done {
			return s.ending(), err
		}
		s.record(a)
		if halt := s.Goal.Halt(s.meshes, s.Clock()); halt != until.Running {
			return s.settle(halt, unfinished)
		}
		if why := s.stall(); why != "" {
			return s.settle(until.Stalled, why)
		}
		if a.solved {
			last = a
		}
		affordable := s.affordable(mesh.Len(), s.Clock()-began)
		mesh, s.limited = s.nextMesh(a, min(s.budget, affordable))
		s.hurried = s.limited && affordable < s.budget
	}
}

func newSearch(t Task, judge Judge) *search {
	s := &search{
		Task: t, judge: judge, equations: collocate.NewEquations(t.Layout), start: t.Start,
		budget: Budget(t.Layout.Dim, t.Goal.Tolerance > 0), width: math.Inf(1), obstacle: unfinished,
		rounds: mostRounds,
	}
	s.equations.IsHalted = s.isHalted
	startRange := interval.Empty()
	if t.Start != nil {
		values := s.equations.On(firstMesh(t.Layout, s.budget/2)).Sample(t.Start)
		startRange = interval.Interval{Lo: floats.Min(values), Hi: floats.Max(values)}
	}
	s.limits = findLimits(t.Layout, startRange)
	s.nearEdge = firstNearEdge * s.limits.scale
	return s
}

func (s *search) isHalted() bool { return s.Goal.Halt(0, s.Clock()) != until.Running }

// barrierAim returns the width that the barrier may add to the gap.
func (s *search) barrierAim(a *attempt) float64 {
	aim := s.Goal.Tolerance
	if aim == 0 {
		return max(defaultAim*max(a.size, leastSize), rangeShare*a.gap)
	}
	if aim <= a.gap {
		return rangeShare * a.gap
	}
	return max(aim-a.gap, rangeShare*rangeShare*a.gap)
}

// isMet reports whether the best proof is as tight as was asked.
func (s *search) isMet() bool {
	switch {
	case s.proved == nil:
		return false
	case s.Goal.Tolerance > 0:
		return s.width < s.Goal.Tolerance
	}
	return s.width <= s.barrierAim(s.proved) || s.isRangeBound()
}

// isRangeBound reports whether nearly all of the best proof's width is the gap.
func (s *search) isRangeBound() bool {
	a := s.proved
	if a == nil || s.width <= s.Goal.Tolerance {
		return false
	}
	return a.width <= rangeShare*a.gap && (a.gap > s.Goal.Tolerance || a.width <= s.barrierAim(a))
}

// assess measures an attempt, has it tested if it may be tight enough, and reports whether the search is over.
func (s *search) assess(a *attempt) (done bool, err error) {
	if a.solved {
		if err := s.measure(a); err != nil {
			return false, err
		}
	}
	switch {
	case !a.solved && s.isHalted():
		return false, nil
	case !a.solved:
		s.obstacle = s.limits.noGuess
		return false, nil
	case a.undefined != nil:
		s.obstacle = undefinedAt(a.scheme, a.undefined)
		return false, nil
	case a.width <= s.barrierAim(a):
		err = s.test(a)
	}
	s.Goal.Report(s.meshes, min(s.width, a.gap+a.width))
	return s.isMet() || s.isRangeBound(), err
}

func (s *search) test(a *attempt) error {
	width, err := s.certify(a)
	a.proved = width
	if width < s.width {
		s.proved, s.width = a, width
	}
	// The targets only stand for the points of the tolerance, so the proof may be wider than the estimate.
	if !math.IsInf(width, 1) && a.gap == 0 && width > a.width {
		floats.Scale(width/a.width, a.barrier)
		a.width = width
	}
	return err
}

func (s *search) ending() Ending {
	if s.isMet() {
		return Ending{Stop: until.Met, Meshes: s.meshes}
	}
	if !s.Layout.Problem.Ranged {
		return Ending{Stop: until.Stalled, Meshes: s.meshes, Reason: fromDoubt}
	}
	return Ending{Stop: until.Stalled, Meshes: s.meshes, Reason: fromRanges}
}

// settle has the best attempts tested until one is proved, when the search can go no further.
func (s *search) settle(stop until.Stop, why string) (Ending, error) {
	s.equations.IsHalted = func() bool { return false }
	if stop == until.Interrupted || stop == until.TimeLimit {
		s.candidates, s.rounds = s.candidates[max(len(s.candidates)-1, 0):], roundsInHaste
	}
	for _, a := range slices.Backward(s.candidates) {
		if a.tested || !(a.gap+a.width < s.width) {
			continue
		}
		if err := s.test(a); err != nil {
			return Ending{}, err
		}
	}
	switch {
	case s.isMet() || s.isRangeBound():
		return s.ending(), nil
	case s.proved == nil:
		return Ending{Stop: stop, Meshes: s.meshes, Reason: s.obstacle}, nil
	}
	return Ending{Stop: stop, Meshes: s.meshes, Reason: whence(s.proved, why)}, nil
}

// targets returns the points that stand for those of the tolerance. If all have given values, the centre lines do.
func (s *search) targets(scheme *collocate.Scheme) (rows []int) {
	for _, coordinates := range s.Targets {
		near := [3][]int{{0}, {0}, {0}}
		for axis, along := range coordinates {
			near[axis] = scheme.Near(axis, along)
		}
		collocate.Shape{len(near[0]), len(near[1]), len(near[2])}.Each(func(_ int, i [3]int) {
			if row := scheme.Shape.Offset([3]int{near[0][i[0]], near[1][i[1]], near[2][i[2]]}); scheme.IsUnknown(row) {
				rows = append(rows, row)
			}
		})
	}
	if rows == nil {
		return scheme.CentreLines()
	}
	return rows
}
