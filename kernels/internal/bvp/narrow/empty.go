package narrow

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/internal/bvp/refute"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// An emptiness is the proof that the box holds no solution.
//
// A kernel whose step is disjoint from an interval leaves that alone, so the box is
// never empty, and always holds every solution. The kernel's finding counts only
// once package refute has confirmed it for an unknown.
type emptiness struct {
	refuter *refute.Refuter
	proved  bool
	at      grid.Point // the first unknown, in the order of C arrays, for which it was confirmed
}

func (b *Box) newEmptiness() emptiness {
	box := func(p grid.Point) interval.Interval { return b.X.At(b.Position(p)) }
	return emptiness{refuter: refute.New(b.System, b.prime(), box)}
}

// wouldBeFirst reports whether a proof at p would replace the one that there is.
func (b *Box) wouldBeFirst(p grid.Point) bool {
	return !b.empty.proved || b.Points.Offset(p) < b.Points.Offset(b.empty.at)
}

// confirmPoints tests the marked lanes of the stencil's chunk, each by itself.
func (b *Box) confirmPoints(marked []float64, from anchor) {
	for lane, mark := range marked[:b.stencil.N] {
		if mark == 0 {
			continue
		}
		p := b.Point(b.stencil.First + lane)
		if b.wouldBeFirst(p) && b.ownsUnknown(p) && b.empty.refuter.Point(p, from.of) {
			b.empty.proved, b.empty.at = true, p
		}
	}
}

// confirmLine tests each run of consecutive unknowns on the line along x through p.
func (b *Box) confirmLine(p grid.Point, from anchor) {
	line := b.Unknowns[0]
	for p[0] = line.Lo; p[0] < line.Hi && b.wouldBeFirst(p); p[0]++ {
		first := p
		for b.ownsUnknown(p) {
			p[0]++
		}
		at, proved := b.empty.refuter.Line(first, p[0]-first[0], from.of)
		if proved && b.wouldBeFirst(at) {
			b.empty.proved, b.empty.at = true, at
		}
	}
}

func (b *Box) ownsUnknown(p grid.Point) bool { return b.Own.Has(p[b.Dim-1]) && b.IsUnknown(p) }

// Outcome returns, on all ranks, NoSolution if one of them has proved the box empty.
// Otherwise it returns the box, for a run that ended for the given reason.
func (b *Box) Outcome(stop until.Stop) (grid.Outcome, error) {
	place, err := b.FirstPlace(b.c, b.empty.at, b.empty.proved)
	switch {
	case err != nil:
		return grid.Outcome{}, err
	case place != "":
		return grid.Outcome{Stop: until.NoSolution, Reason: reason.NoValueFits(place)}, nil
	}
	return grid.Outcome{Stop: min(stop, until.Met), Bounds: b.Current()}, nil
}
