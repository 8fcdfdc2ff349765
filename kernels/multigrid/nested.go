package multigrid

import (
	"errors"
	"math"
	"slices"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// Every rank solves the coarser grid for itself, so that has at most mostCoarseUnknowns.
// A grid of up to leastToCoarsen has none.
const (
	mostCoarseUnknowns = 1 << 16
	leastToCoarsen     = 400
	fewestPoints       = 5    // along an axis of a coarser grid
	coarseStep         = 1e-4 // the last on a coarser grid, relative to u
)

// fromCoarserGrid is nested iteration: it solves the problem on fewer points, and prolongs the solution.
func (s *solver) fromCoarserGrid(e end) ([]float64, linearSolver, error) {
	system := s.coarserSystem(leastToCoarsen)
	if system == nil {
		return nil, nil, nil
	}
	coarse, err := s.coarseSolver(system)
	var solved *newton
	if err == nil {
		solved, err = coarse.findStable(e, nil, stepBelow(coarseStep))
	}
	// It has other points, so a fault at one of those need not be a fault of this grid.
	if _, isFault := errors.AsType[*grid.Fault](err); isFault {
		return nil, nil, nil
	}
	if err != nil || solved.history.diverged {
		return nil, nil, err
	}
	s.coarser = &coarseSolution{coarse.slab, solved.u.Hi}
	var u []float64
	if extrapolated := coarse.extrapolate(solved.u, s.system); extrapolated != nil {
		u = prolongCubically(s.prover, coarse.slab, extrapolated)
	} else {
		u = prolong(s.prover, coarse.slab, solved.u.Hi)
	}
	if isBox(s.system) || s.system.Dim == 1 {
		return u, vCycles, nil
	}
	return u, conjugateGradients, nil
}

// A coarseSolution is that of a whole coarser grid.
type coarseSolution struct {
	slab   *slab.Slab
	values []float64
}

// smoothWithin is how well the solutions of two grids must agree, relative to their size, to count as smooth.
const smoothWithin = 1e-2

// extrapolate returns, at this grid's points, Richardson's estimate of the solution on a finer one:
//
//	u_h ≈ u_H + (u_H − u_G)·(H² − h²)/(G² − H²),   for the steps G > H > h.
//
// It returns nil unless u is smooth. Cubics overshoot elsewhere, and they may always leave the domain of f.
func (s *solver) extrapolate(u iterate, fine *grid.System) []float64 {
	hasKinks := s.system.Inside != nil || hasCases(s.system.Problem.K)
	if s.coarser == nil || s.hasDomain || hasKinks || !suitsCubics(s.coarser.slab.System) {
		return nil
	}
	squaredStep := func(system *grid.System) (sum float64) {
		for _, points := range system.Points[:system.Dim] {
			sum += 1 / float64((points.Len()-1)*(points.Len()-1))
		}
		return sum
	}
	factor := (squaredStep(s.system) - squaredStep(fine)) / (squaredStep(s.coarser.slab.System) - squaredStep(s.system))
	values := prolongCubically(s.prover, s.coarser.slab, s.coarser.values)
	for at, unknown := range s.slab.UnknownMask {
		var difference float64
		if unknown != 0 {
			difference = u.Hi[at] - values[at]
		}
		if !(math.Abs(difference) <= smoothWithin*u.size) {
			return nil
		}
		values[at] = u.Hi[at] + float64(min(factor, 1)*difference)
	}
	return values
}

// hasCases reports whether a formula compares anything, as that of two materials does.
func hasCases(n *expr.Node) (found bool) {
	expr.Rewrite(n, func(n *expr.Node) *expr.Node {
		found = found || n.Op == expr.OpLess
		return nil
	})
	return found
}

// coarseSolver returns one that each rank runs alone. It heeds no limit, since all must get the same.
func (s *solver) coarseSolver(system *grid.System) (*solver, error) {
	return newSolver(locallink.Alone(), system, &grid.Goal{Start: s.goal.Start})
}

// coarserSystem returns the same problem with a step at least four times as long, or nil if this grid has few unknowns.
func (s *solver) coarserSystem(few int) *grid.System {
	fine, unknowns := s.system.Problem, s.system.Unknowns.Len()
	if unknowns <= few || len(fine.Fields) > 0 {
		return nil
	}
	coarse := *fine
	coarse.Axes = slices.Clone(fine.Axes)
	smallEnough := max(min(mostCoarseUnknowns, unknowns/3), fewestPoints*fewestPoints*fewestPoints)
	for factor := 4; ; factor *= 2 {
		for axis, a := range fine.Axes {
			coarse.Axes[axis].Points = min(a.Points, max((a.Points+1)/factor-1, fewestPoints))
		}
		if coarse.Interior() <= smallEnough {
			break
		}
	}
	if coarse.Interior() == fine.Interior() {
		return nil
	}
	return grid.Discretise(&coarse)
}
