package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// anyResidual accepts every step that leaves F defined.
const anyResidual = math.MaxFloat64

// lineSearch backtracks from the full step, which u has taken. It halves α until the
// residual is acceptable, or the step is so small that only rounding can have raised that.
// It leaves F(u) evaluated.
func (n *newton) lineSearch(delta correction, acceptable float64) error {
	const mostHalvings = 60
	s := n.s
	if s.hasDomain {
		shortened, err := comm.Any(s.c, n.stayInDomain(delta))
		if err != nil {
			return err
		}
		if shortened { // what is left of δ need not lead downhill
			acceptable = anyResidual
		}
	}
	alpha := 1.0
	for halvings := 0; ; halvings++ {
		if err := n.evaluateResidual(); err != nil {
			return err
		}
		harmless := !n.residual.isUndefined() && (!s.nonlinear || n.lastStep <= smallStep*n.u.size)
		if n.residual.norm <= acceptable || harmless || halvings == mostHalvings {
			return nil
		}
		alpha /= 2
		n.lastStep /= 2
		_, size := n.u.add(s.linear.own, -alpha*delta.toDelta, delta.values)
		size, err := maxOverRanks(s.c, size)
		if err != nil {
			return err
		}
		n.u.setSize(size)
	}
}

// stayInDomain backtracks at each point by itself where the step crossed a pole of f or
// left its domain, and reports whether this rank has any. It shortens δ there too.
func (n *newton) stayInDomain(delta correction) (shortened bool) {
	const mostHalvings = 40
	s := n.s
	for first, count := range s.slab.Chunks() {
		u, step, unknown := n.u.Hi[first:first+count], delta.values[first:][:count], s.slab.UnknownMask[first:]
		before, path := s.scratch[0].Lo()[:count], s.scratch[1].Cut(0, count)
		copy(before, u)
		approx.Correct(before, -delta.toDelta, step)
		for range mostHalvings {
			vector.Hull(path, unknown, vector.Thin(before), vector.Thin(u))
			_, source := s.prover.Source(first, path)
			if !vector.AnyUndefined(source.Cut(0, count)) {
				break
			}
			halved := false
			for lane := range count {
				if unknown[lane] != 0 && !source.Defined(lane) && step[lane] != 0 {
					step[lane] /= 2
					u[lane] = before[lane] + float64(delta.toDelta*float64(step[lane]))
					halved = true
				}
			}
			if !halved {
				break
			}
			shortened = true
		}
	}
	return shortened
}
