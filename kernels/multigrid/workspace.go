package multigrid

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/bvp/vcycle"
	"github.com/pincer/pincer/partition"
)

// A workspace is the one linear system that the V-cycle has room for,
//
//	(A + diag(source′))·δ = −F,
//
// scaled to suit single precision: the cycle solves (J/unit)·e = −F/scale, so δ = e·scale/unit.
//
// Newton's method for each end of a range and the search for a profile take turns with it. So each
// loading of source′ or of the right side gets a stamp, by which its owner can tell whether it is still there.
type workspace struct {
	cycle  *vcycle.Solver  // nil until a Jacobian is loaded, if the weights depend on u
	pool   vcycle.Pool     // of fixed weights
	unit   float64         // about the largest weight
	offset int             // from the start of the cycle's arrays to the slab's
	own    partition.Range // the positions of the slab's own layers

	reactionStamp, rightSideStamp stamp
	mostNegative                  float64 // the size of the most negative source′ of the last Jacobian
}

// A stamp counts loadings, from 1.
type stamp int

// emptyWorkspace returns one that has no matrix yet.
func emptyWorkspace(p *certify.Prover) *workspace {
	w := &workspace{unit: 1, reactionStamp: 1, rightSideStamp: 1}
	switch {
	case p.Own.Len() == 0:
	case p.Dim == 1: // to the cycle, a line is the middle row of three
		w.own, w.offset = partition.Range{Hi: p.Len()}, 2*p.Rows.Half
	default:
		layer := p.Len() / (p.Own.Len() + 2)
		w.own = partition.Range{Lo: layer, Hi: p.Len() - layer}
	}
	return w
}

func newWorkspace(c comm.Comm, p *certify.Prover) (*workspace, error) {
	w := emptyWorkspace(p)
	if p.Facts.Quasilinear {
		return w, nil
	}
	if err := w.setUnit(c, p, fixedWeights(p)); err != nil {
		return nil, err
	}
	return w, w.loadWeights(c, p, false)
}

func fixedWeights(p *certify.Prover) weigher {
	return func(first, n int) *slab.Around {
		p.Stencil.Move(first, n)
		return &p.Stencil.Weights
	}
}

// loadWeights makes the cycle for weights that do not depend on u.
func (w *workspace) loadWeights(c comm.Comm, p *certify.Prover, byRows bool) (err error) {
	if p.Facts.Symmetric {
		w.cycle, err = vcycle.New(c, describe(p, w.unit, c.Size()))
		return err
	}
	g := describeGeneral(p, fixedWeights(p), w.unit, c.Size())
	g.ByRows, g.Pool = byRows, &w.pool
	w.cycle, err = vcycle.New(c, g)
	return err
}

// A weigher gives the weights of a chunk, or the couplings of a Jacobian.
type weigher func(first, n int) *slab.Around

func (w *workspace) setUnit(c comm.Comm, p *certify.Prover, weights weigher) error {
	largest, err := maxOverRanks(c, largestWeight(p, weights))
	w.unit = powerOfTwo(largest) / 2
	return err
}

// A rowsOfJ gives a chunk of some matrix with the form of a Jacobian.
type rowsOfJ func(first, n int) (couplings *slab.Around, reaction []float64)

// loadGeneral replaces the whole matrix, and reports whether the new one seems to be an M-matrix.
// It takes over the memory of the one that it loaded before, into whichever workspace.
func (s *solver) loadGeneral(w *workspace, rows rowsOfJ) (found norms, definite bool, err error) {
	if s.reactions == nil {
		s.reactions = vector.Make[float32](s.slab.Len())
	}
	if s.pooled != nil && s.pooled != w {
		s.pooled.reactionStamp++
		s.pooled.rightSideStamp++
	}
	s.pooled = w
	var own norms
	g := describeGeneral(s.prover, func(first, n int) *slab.Around {
		couplings, reaction := rows(first, n)
		largest, mostNegative, _, undefined := approx.Pack(
			s.reactions[first:][:n], s.slab.UnknownMask[first:], vector.Thin(reaction), 0, 1/w.unit, 0)
		own = norms{max(own.largest, largest), max(own.mostNegative, mostNegative), 0, own.undefined || undefined, nil}
		return couplings
	}, w.unit, s.c.Size())
	g.Pool, g.ByRows = &s.pool, s.wantsRows
	w.cycle, err = vcycle.New(s.c, g)
	if err != nil {
		return found, false, err
	}
	w.rightSideStamp++
	reaction, _ := w.overwriteReaction()
	copy(reaction, s.reactions)
	if found, err = s.reduce(own); err != nil {
		return found, false, err
	}
	definite, err = w.cycle.SetReaction(found.largest)
	return found, definite, err
}

// inSlabOrder returns an array of the cycle from the slab's first position on.
func (w *workspace) inSlabOrder(array []float32) []float32 { return array[w.offset:] }

// overwriteReaction returns where to load source′/unit, and the stamp of that loading.
func (w *workspace) overwriteReaction() ([]float32, stamp) {
	w.reactionStamp++
	return w.inSlabOrder(w.cycle.Reaction()), w.reactionStamp
}

// overwriteRightSide is like overwriteReaction. A solve overwrites the right side too.
func (w *workspace) overwriteRightSide() ([]float32, stamp) {
	w.rightSideStamp++
	return w.inSlabOrder(w.cycle.RightSide()), w.rightSideStamp
}

// isBox reports whether the weights are constant and every interior point is an unknown.
func isBox(s *grid.System) bool { return s.Facts.Constant && s.Inside == nil }

func largestWeight(p *certify.Prover, weights weigher) (largest float64) {
	discarded := make([]float32, layout.ChunkSize)
	for first, n := range p.Chunks() {
		for _, w := range weights(first, n)[:2*p.Dim] {
			size, _, _, _ := approx.Pack(discarded[:n], p.UnknownMask[first:], w, 0, 1, 0)
			largest = max(largest, size)
		}
		if isBox(p.System) {
			break
		}
	}
	return largest
}
