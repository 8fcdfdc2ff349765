package vcycle

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/partition"
)

// A Grid describes the finest system. It has either Row, if it is symmetric, or else General.
type Grid struct {
	// Size is the points along x, the rows in a layer and the layers, with a ring
	// of points that are no unknowns. In two dimensions a layer has one row.
	Size [3]int
	// Own is, by rank, its layers inside the ring.
	Own []partition.Range
	// Strength is about the size of the weights along each axis, relative to the others.
	Strength [3]float64
	// Constant is the weight along each axis if every point inside the ring is an
	// unknown and has just these, and otherwise zeros.
	Constant [3]float32
	// Row fills row j of layer k, even points first: for what = 0, 1 or 2 with the
	// weights to the next point along that axis, and for what = Unknown with 1 at
	// unknowns and 0 elsewhere. It may instead report that the row is the same as
	// the last that it filled with that. Rank 0 is asked for layer 0 too.
	Row func(row []float32, what, j, k int) (same bool)
	// General fills all that there is of row j of layer k, which is inside the ring.
	General func(row *GeneralRow, j, k int)
	// ByRows chooses, for a General grid, the dearer cycle that copes with a fast flow; see zebra.go.
	ByRows bool
	// Pool, if set, supplies the memory. The Solver that had it before can no longer be used.
	Pool *Pool
}

// Unknown asks Grid.Row which points are unknowns.
const Unknown = 3

// A Solver is one rank's part of all levels. All ranks must call its methods in
// the same order.
type Solver struct {
	c    comm.Comm
	top  *level
	cg   *conjugate
	bicg *biconjugate
	step *array
}

// New builds the coarse grids.
func New(c comm.Comm, g Grid) (*Solver, error) {
	if g.Pool != nil {
		g.Pool.reclaim()
	}
	rhsOwned := slices.Clone(g.Own)
	rhsOwned[0].Lo = 0
	withHalos := partition.Map(g.Own, func(r partition.Range) partition.Range { return r.Grow(1) })
	p, w := newPlan(g.Size, rhsOwned, withHalos), g.weights(rhsOwned[c.Rank()])
	s, strength, constant := &Solver{c: c}, g.Strength, constantWeights(g.Constant)
	if g.ByRows {
		strength[alongRow] = 0
	}
	for link := &s.top; ; link = &(*link).next {
		l, err := newLevel(c, w, p)
		if err != nil {
			return nil, err
		}
		*link = l
		l.axisWeights, l.byRows = constant, g.ByRows
		if w.unknowns() < directBelow || w.isLine() || !w.symmetric() && suitsLU(w.shape, g.Size) {
			l.direct = newDirect(l)
			s.step = s.top.e
			return s, nil
		}
		for _, axis := range axesToHalve(w.shape, &strength) {
			constant = constant.halved(w.shape, axis)
			fine := w
			l.halvings[axis], w = halve(fine, axis, guessFetched(p.solved[c.Rank()]).Grow(1))
			if fine != l.weights { // they are between two levels
				g.Pool.release(fine)
			}
			l.halvings[axis].allocate(l.axisWeights.sum() > 0)
		}
		p = p.below(l.shape, w.shape)
	}
}

// axesToHalve returns the axes to halve, and weakens them for the next level.
// Sweeps smooth only along the axes with the strongest weights.
func axesToHalve(s shape, strength *[3]float64) (axes []int) {
	strongest := 0.0
	for axis, w := range strength {
		if s.inner(axis).Len() > 1 {
			strongest = max(strongest, w)
		}
	}
	for axis, w := range strength {
		if s.inner(axis).Len() > 1 && 2*w >= strongest {
			axes = append(axes, axis)
			strength[axis] /= 4
		}
	}
	return axes
}

func (g Grid) weights(layers partition.Range) *weights {
	if g.General != nil {
		return g.generalWeights(layers)
	}
	w := newWeights(g.Size, true, g.Pool)
	for what, f := range w.fields()[:Unknown+1] {
		if what == acrossRows && w.flat() {
			continue
		}
		f.reserve(layers)
		last, fresh := f.zeros, f.newRow()
		w.sites(layers, func(at site) {
			if !g.Row(fresh[:w.rowSize()], what, at.j, at.k) {
				switch above := f.row(at.j, at.k-1); {
				case same(fresh, last):
				case same(fresh, above):
					last = above
				default:
					last, fresh = fresh, f.newRow()
				}
			}
			f.set(at.j, at.k, last)
		})
	}
	return w
}

// from returns an array of the finest level from the start of layer k on.
func (s *Solver) from(a *array, k int) []float32 {
	if s.top.rhsOwned.Len() == 0 {
		return nil
	}
	return a.from(0, k)
}

// Reaction returns where to put c, from the layer before the rank's own on. It must be
// 0 at points that are no unknowns.
func (s *Solver) Reaction() []float32 { return s.from(s.top.c, s.top.rhsOwned.Lo-1) }

// RightSide is like Reaction, for r.
func (s *Solver) RightSide() []float32 { return s.from(s.top.r, s.top.rhsOwned.Lo-1) }

// Solution is like Reaction, for the result of the last Cycle or Solve.
func (s *Solver) Solution() []float32 { return s.from(s.step, s.top.rhsOwned.Lo-1) }

// SetReaction takes in a new c, given its largest size on any rank. It reports
// whether the system seems positive definite, to judge by the coarsest grid.
func (s *Solver) SetReaction(largest float64) (definite bool, err error) {
	if definite, err = s.top.setReaction(float32(largest), true); err != nil {
		return false, err
	}
	indefinite, err := comm.Any(s.c, !definite)
	return !indefinite, err
}

// Cycle solves roughly, by V-cycles, and returns how many it did: as many as are
// wanted if the finest level uses sweepConstant, and otherwise one.
func (s *Solver) Cycle(wanted int) (cycles int, err error) {
	s.step = s.top.e
	for cycles, err = 1, s.top.vCycle(); cycles < wanted && s.top.sweepsConstant && err == nil; cycles++ {
		err = s.top.repeatCycle()
	}
	return cycles, err
}
