package multigrid

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// A jacobian is what is known of J = A + diag(source′(u)). Its diagonal is loaded into
// the workspace, which has A already.
type jacobian struct {
	largest float64 // size of that diagonal, as loaded
	drift   float64 // how far u has moved since
	stamp   stamp
}

// smallStep is the fraction of u by which it may move without backtracking or a new Jacobian.
const smallStep = 1e-3

// hasJacobian reports whether the workspace still holds this method's.
func (n *newton) hasJacobian() bool { return n.jacobian.stamp == n.s.linear.reactionStamp }

// updateJacobian takes J anew unless the last one still serves. It reports whether J
// seems positive definite.
func (n *newton) updateJacobian() (definite bool, err error) {
	drift := n.jacobian.drift
	stale := n.s.nonlinear && drift > 0 && (drift > smallStep*n.u.size || n.history.stagnant > 0)
	if n.hasJacobian() && !stale {
		return true, nil
	}
	return n.evaluateJacobian()
}

// differenceStep is about the square root of a double's precision, relative to u.
const differenceStep = 0x1p-27

// evaluateJacobian loads source′ ≈ (source(u + h) − source(u))/h. Unlike the derivative, a
// difference follows the iterate's end of a range, and gives a usable slope where f has none.
func (n *newton) evaluateJacobian() (definite bool, err error) {
	s, h := n.s, differenceStep*powerOfTwo(n.u.size)
	factor, _ := slab.Factor(s.system.Source)
	if s.system.Problem.Ranged { // the factor may be a range
		factor = interval.Point(1)
	}
	source := func(first int, u []float64) []float64 {
		if s.system.Problem.Ranged {
			s.sourceAt(s.scaledSource.Lo(), u, first, n.u.end)
			return s.scaledSource.Lo()[:len(u)]
		}
		_, values := s.prover.Source(first, vector.Thin(u))
		return values.Facing(factor).Hi()
	}
	rise := func(first, count int) vector.Span {
		u, moved, difference := n.u.Hi[first:first+count], s.scratch[0].Cut(0, count), s.scratch[1].Cut(0, count)
		copy(difference.Lo(), source(first, u))
		vector.Scale(moved, vector.Thin(u), interval.Point(1), interval.Point(h))
		vector.Sub(difference, vector.Thin(source(first, moved.Hi())), vector.Thin(difference.Lo()))
		return difference
	}
	if s.system.Facts.Quasilinear {
		return n.loadQuasilinear(rise, factor.Mid()/h)
	}
	diagonal, stamp := s.linear.overwriteReaction()
	found, err := s.pack(diagonal, rise, 0, factor.Mid()/h/s.linear.unit, 0)
	if err != nil {
		return false, err
	}
	n.jacobian = jacobian{largest: found.largest, stamp: stamp}
	s.linear.mostNegative = found.mostNegative * s.linear.unit
	return s.linear.cycle.SetReaction(found.largest)
}

// loadFirstJacobian also finds the unit of weights that depend on u.
func (n *newton) loadFirstJacobian() error {
	s, stencil := n.s, n.s.prover.Stencil
	if err := s.prover.ExchangeHalos(n.u.Hi); err != nil {
		return err
	}
	var around slab.Around
	err := s.linear.setUnit(s.c, s.prover, func(first, count int) *slab.Around {
		stencil.Move(first, count)
		stencil.Around(&around, vector.Thin(n.u.Hi))
		stencil.Freeze(vector.Thin(n.u.Hi[first:first+count]), &around)
		return &stencil.Weights
	})
	if err != nil {
		return err
	}
	definite, err := n.evaluateJacobian()
	if !definite {
		n.jacobian.stamp = 0 // so that the first step finds that out
	}
	return err
}

// loadQuasilinear loads all of J, given the source′ as a multiple of some rise.
func (n *newton) loadQuasilinear(rise certify.Box, multiple float64) (definite bool, err error) {
	s := n.s
	found, definite, err := s.loadGeneral(s.linear, func(first, count int) (*slab.Around, []float64) {
		reaction := rise(first, count)
		vector.Scale(reaction, vector.Thin(reaction.Hi()), interval.Point(multiple), interval.Interval{})
		return s.couplingsAt(n.u.Hi, first, count, reaction), reaction.Hi()
	})
	n.jacobian = jacobian{largest: found.largest, stamp: s.linear.reactionStamp}
	return definite, err
}

// couplingsAt returns the couplings of J on a chunk of u, and adds the weights' part to its reaction. Far
// from the solution a coupling may be negative; that face is then linearised with k frozen, as by Picard.
func (s *solver) couplingsAt(u []float64, first, n int, reaction vector.Span) *slab.Around {
	stencil := s.prover.Stencil
	stencil.Move(first, n)
	if !s.system.Facts.Quasilinear {
		return &stencil.Weights
	}
	var around slab.Around
	stencil.Around(&around, vector.Thin(u))
	j := stencil.Linearise(vector.Thin(u[first:first+n]), &around)
	for face := range 2 * s.system.Dim {
		coupling, tilt := j.Couplings[face], j.Tilts[face]
		for lane, c := range coupling.Hi()[:n] {
			if !(c >= 0) && s.slab.UnknownMask[first+lane] != 0 {
				s.freezeFace(j, face, lane)
			}
		}
		vector.Add(reaction, reaction, tilt)
	}
	return &j.Couplings
}

// freezeFace replaces a negative coupling. That to a Dirichlet point is harmless, and becomes a reaction.
func (s *solver) freezeFace(j *slab.Jacobian, face, lane int) {
	coupling, tilt := j.Couplings[face].At(lane), j.Tilts[face].At(lane)
	if q, _ := s.prover.Stencil.Neighbour(lane, face); !s.slab.IsUnknown(q) && coupling.IsBounded() {
		j.Couplings[face].Set(lane, interval.Interval{})
		j.Tilts[face].Set(lane, tilt.Add(coupling))
		return
	}
	j.Couplings[face].Set(lane, s.prover.Stencil.Weights[face].At(lane))
	j.Tilts[face].Set(lane, interval.Interval{})
}

// convexify replaces source′ by its size, which makes the loaded matrix positive definite.
func (n *newton) convexify() error {
	diagonal, _ := n.s.linear.overwriteReaction()
	for i, x := range diagonal {
		diagonal[i] = max(x, -x)
	}
	_, err := n.s.linear.cycle.SetReaction(n.jacobian.largest)
	return err
}
