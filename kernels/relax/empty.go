package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/refute"
	"github.com/pincer/pincer/kernels/interval"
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

func (s *Solver) newEmptiness() emptiness {
	box := func(p grid.Point) interval.Interval { return s.x.At(s.Position(p)) }
	return emptiness{refuter: refute.New(s.System, s.prime(), box)}
}

// wouldBeFirst reports whether a proof at p would replace the one that there is.
func (s *Solver) wouldBeFirst(p grid.Point) bool {
	return !s.empty.proved || s.Points.Offset(p) < s.Points.Offset(s.empty.at)
}

// confirmPoints tests the marked lanes of the stencil's chunk, each by itself.
func (s *Solver) confirmPoints(marked []float64, from anchor) {
	for lane, mark := range marked[:s.stencil.N] {
		if mark == 0 {
			continue
		}
		p := s.Point(s.stencil.First + lane)
		if s.wouldBeFirst(p) && s.ownsUnknown(p) && s.empty.refuter.Point(p, from.of) {
			s.empty.proved, s.empty.at = true, p
		}
	}
}

// confirmLine tests each run of consecutive unknowns on the line along x through p.
func (s *Solver) confirmLine(p grid.Point, from anchor) {
	line := s.Unknowns[0]
	for p[0] = line.Lo; p[0] < line.Hi && s.wouldBeFirst(p); p[0]++ {
		first := p
		for s.ownsUnknown(p) {
			p[0]++
		}
		at, proved := s.empty.refuter.Line(first, p[0]-first[0], from.of)
		if proved && s.wouldBeFirst(at) {
			s.empty.proved, s.empty.at = true, at
		}
	}
}

func (s *Solver) ownsUnknown(p grid.Point) bool { return s.Own.Has(p[s.Dim-1]) && s.IsUnknown(p) }
