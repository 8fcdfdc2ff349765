package multigrid

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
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
	cycle  *vcycle.Solver
	unit   float64         // about the largest weight
	offset int             // from the start of the cycle's arrays to the slab's
	own    partition.Range // the positions of the slab's own layers

	reactionStamp, rightSideStamp stamp
	mostNegative                  float64 // the size of the most negative source′ of the last Jacobian
}

// A stamp counts loadings, from 1.
type stamp int

func newWorkspace(c comm.Comm, p *certify.Prover) (*workspace, error) {
	if !p.Facts.Symmetric { // which the coarse grids, conjugate gradients and Cholesky's method all need
		return nil, slab.ErrNotSymmetric
	}
	largest, err := maxOverRanks(c, largestWeight(p))
	if err != nil {
		return nil, err
	}
	w := &workspace{unit: powerOfTwo(largest) / 2, reactionStamp: 1, rightSideStamp: 1}
	switch {
	case p.Own.Len() == 0:
	case p.Dim == 1: // to the cycle, a line is the middle row of three
		w.own, w.offset = partition.Range{Hi: p.Len()}, 2*p.Rows.Half
	default:
		layer := p.Len() / (p.Own.Len() + 2)
		w.own = partition.Range{Lo: layer, Hi: p.Len() - layer}
	}
	w.cycle, err = vcycle.New(c, describe(p, w.unit, c.Size()))
	return w, err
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

func largestWeight(p *certify.Prover) (largest float64) {
	discarded := make([]float32, layout.ChunkSize)
	for first, n := range p.Chunks() {
		p.Stencil.Move(first, n)
		for _, w := range p.Stencil.Weights[:2*p.Dim] {
			size, _, _, _ := approx.Pack(discarded[:n], p.UnknownMask[first:], w, 0, 1, 0)
			largest = max(largest, size)
		}
		if isBox(p.System) {
			break
		}
	}
	return largest
}
