package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// safeguarded is Newton's method for sources that are steep, or whose rows differ much in size.
//
// Let T_p(u) solve the equation at p, with its neighbours as they are. This is Newton's method
// for u − T(u) = 0. Where f never falls, T is monotone and has slopes between 0 and 1 however steep f is;
// and if f is convex or concave, so is T, and the method converges from any start. In terms of F, it takes
// source′ at T_p(u) and not at u_p, and divides each row by its diagonal; see pointwise.go.
type safeguarded struct {
	s      *solver
	u      iterate
	fence  interval.Interval // that u is kept in
	linear *workspace
	points *pointwise

	step, change []float64 // the Newton step, and what the last one did to u
	damping      float64
	lastChange   float64 // the size of that
	unsolved     int     // linear systems, since the last gain
	converged    bool
	undefined    bool // F or a step was
}

func (s *solver) newSafeguarded(guess []float64, e end, fence interval.Interval) (*safeguarded, error) {
	g := &safeguarded{s: s, fence: fence, linear: emptyWorkspace(s.prover), damping: 1, lastChange: math.Inf(1)}
	for at, x := range guess {
		guess[at] = min(max(x, fence.Lo), fence.Hi)
	}
	var err error
	g.u, err = s.newIterate(guess, e)
	g.step, g.change = vector.Make[float64](len(guess)), vector.Make[float64](len(guess))
	g.points = newPointwise(g)
	return g, err
}

// Changes of u, relative to its size.
const (
	needsTwoDoubles = 1e-7
	onlyRounding    = 0x1p-48 // below this, a change that does not fall is rounding
	lastDigits      = 0x1p-64
)

// run iterates until u changes by less than some fraction of its size, or no longer gains.
func (g *safeguarded) run(fraction float64, mostSteps int) error {
	// The edge of a dead core moves by one point at each step, and that need not make the steps smaller.
	const patience, patienceAtRounding, gain = 40, 3, 0.7
	mostStagnant := patience + g.s.longestAxis()
	best, stagnant := math.Inf(1), 0
	for step := 0; step < mostSteps && g.s.halted == until.Running; step++ {
		if stepped, err := g.takeStep(); !stepped || err != nil {
			g.undefined = true
			return err
		}
		g.s.goal.Report(g.s.cycles, g.lastChange)
		relative := g.lastChange / g.damping / g.u.size
		stagnant++
		if g.lastChange < gain*best {
			best, stagnant, g.unsolved = g.lastChange, 0, 0
		}
		switch {
		case !(relative > needsTwoDoubles) && !g.u.isDoubleDouble() && fraction < needsTwoDoubles && g.u.size > 0:
			g.u.toDoubleDouble()
			g.keepInFence()
			best = math.Inf(1)
		case !(relative > fraction), relative < onlyRounding && stagnant >= patienceAtRounding:
			g.converged = true
			return nil
		case stagnant > mostStagnant, g.unsolved > patienceAtRounding, relative < needsTwoDoubles && stagnant > patience:
			g.converged = relative < needsTwoDoubles
			return nil
		}
	}
	return nil
}

func (s *solver) longestAxis() (points int) {
	for _, a := range s.system.Problem.Axes {
		points = max(points, a.Points)
	}
	return points
}

// takeStep is (I − T′)·δ = T(u) − u, and u += α·δ. It reports false if F or δ is undefined.
func (g *safeguarded) takeStep() (bool, error) {
	s := g.s
	if err := s.prover.ExchangeHalos(g.u.Hi, g.u.Lo); err != nil {
		return false, err
	}
	var err error
	if g.points.addedReaction, err = g.relevel(); err != nil {
		return false, err
	}
	// If that is no M-matrix, leave out the negative reactions. Then the steps go towards a stable solution.
	for _, g.points.dropsNegative = range []bool{false, true} {
		found, definite, err := s.loadGeneral(g.linear, g.points.rows)
		if found.undefined || err != nil {
			return false, err
		}
		if definite {
			break
		}
	}
	const reduction = 1e-4
	before := s.cycles
	if err := s.solveEquilibrated(g.linear, g.points.gaps, g.step, reduction); err != nil {
		return false, err
	}
	if s.cycles-before >= mostCycles {
		g.unsolved++
	}
	return g.move()
}

// move adds the damped step, within the fence. Steps that go back and forth without shrinking are damped more.
func (g *safeguarded) move() (bool, error) {
	const change, size, onward, back, notFinite = 0, 1, 2, 3, 4
	const leastDamping, growth = 0x1p-10, 1.5
	greatest := make([]float64, notFinite+1)
	unit := 1 / powerOfTwo(g.lastChange)
	for at, unknown := range g.s.slab.UnknownMask {
		if unknown == 0 {
			continue
		}
		moved := g.u.addWithin(at, g.damping*g.step[at], g.fence)
		agreement := (moved * unit) * (g.change[at] * unit)
		g.change[at] = moved
		raise(&greatest[change], math.Abs(moved))
		raise(&greatest[size], math.Abs(g.u.Hi[at]))
		raise(&greatest[onward], agreement)
		raise(&greatest[back], -agreement)
		raise(&greatest[notFinite], comm.Flag(math.IsNaN(moved-moved)))
	}
	if err := comm.AllReduce(g.s.c, greatest, comm.Max); err != nil {
		return false, err
	}
	if greatest[back] > greatest[onward] && greatest[change] > g.lastChange/2 {
		g.damping = max(g.damping/2, leastDamping)
	} else {
		g.damping = min(g.damping*growth, 1)
	}
	g.lastChange = greatest[change]
	g.u.setSize(greatest[size])
	return greatest[notFinite] == 0, nil
}

func (g *safeguarded) keepInFence() {
	for at := range g.u.Hi {
		g.u.addWithin(at, 0, g.fence)
	}
}

// addWithin adds to u at one position, but not past a fence. It returns the change.
func (u *iterate) addWithin(at int, step float64, fence interval.Interval) float64 {
	hi, lo := u.Hi[at], 0.0
	if u.isDoubleDouble() {
		lo = u.Lo[at]
	}
	newHi, newLo := hi+step, 0.0
	if u.isDoubleDouble() {
		splitter := u.splitter()
		newHi = (hi + (lo + step) + splitter) - splitter
		newLo = (hi - newHi) + (lo + step)
	}
	switch {
	case !(interval.AddDown(newHi, newLo) >= fence.Lo) && !math.IsNaN(step):
		newHi, newLo = fence.Lo, 0
	case interval.AddUp(newHi, newLo) > fence.Hi:
		newHi, newLo = fence.Hi, 0
	}
	u.Hi[at] = newHi
	if u.isDoubleDouble() {
		u.Lo[at] = newLo
	}
	return (newHi - hi) + (newLo - lo)
}

// solveEquilibrated solves the system that is loaded, until its residual has fallen by some factor.
func (s *solver) solveEquilibrated(w *workspace, rightSide, solution []float64, reduction float64) error {
	clear(solution)
	own := 0.0
	for at, unknown := range s.slab.UnknownMask {
		if unknown != 0 {
			raise(&own, math.Abs(rightSide[at]))
		}
	}
	largest, err := maxOverRanks(s.c, own)
	if largest == 0 || err != nil {
		return err
	}
	scale := powerOfTwo(largest)
	dst, _ := w.overwriteRightSide()
	values := func(first, n int) vector.Span { return vector.Thin(rightSide[first : first+n]) }
	if _, err := s.pack(dst, values, 0, 1/scale, 0); err != nil {
		return err
	}
	sum := iterate{Guess: certify.Guess{Hi: solution}}
	cycles, _, err := w.cycle.Solve(reduction*largest/scale, s.mostCycles(), func(alpha float64, p []float32) {
		sum.add(w.own, alpha*scale, w.inSlabOrder(p))
	})
	s.noteSolve(cycles)
	return err
}
