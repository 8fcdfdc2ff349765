package relax

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/vector"
	"github.com/pincer/pincer/partition"
)

// bothColours follows the colours 0 and 1.
const bothColours = 2

// A border is where the slab meets a neighbour's.
type border struct {
	peer int
	// edge is the positions of the slab's outer layer and halo those of the
	// neighbour's, by colour.
	edge, halo [3][]int
	buffer     []float64
}

func (s *Solver) newBorders() (borders []*border) {
	add := func(peer, edge, halo int) {
		if s.Own.Len() > 0 && s.Layers().Has(halo) {
			b := &border{peer: peer, edge: s.layer(edge), halo: s.layer(halo)}
			b.buffer = make([]float64, 2*len(b.edge[bothColours]))
			borders = append(borders, b)
		}
	}
	add(s.c.Rank()-1, s.Own.Lo, s.Own.Lo-1)
	add(s.c.Rank()+1, s.Own.Hi-1, s.Own.Hi)
	return borders
}

func (s *Solver) layer(index int) (positions [3][]int) {
	box := s.Cut(s.Unknowns, partition.Range{Lo: index, Hi: index + 1})
	for p := range box.Rows {
		for ; p[0] < box[0].Hi; p[0]++ {
			colour := s.colour(p)
			positions[colour] = append(positions[colour], s.Position(p))
		}
	}
	positions[bothColours] = append(positions[0], positions[1]...)
	return positions
}

func (s *Solver) colour(p grid.Point) int {
	if s.options.Method == Zebra {
		return (p[1] + p[2]) & 1
	}
	return (p[0] + p[1] + p[2]) & 1
}

// pack returns the intervals of the edge.
func (b *border) pack(x vector.Span, colour int) []float64 {
	for i, at := range b.edge[colour] {
		b.buffer[2*i], b.buffer[2*i+1] = x.Lo()[at], x.Hi()[at]
	}
	return b.buffer[:2*len(b.edge[colour])]
}

// inbox returns where to receive a halo for merge.
func (b *border) inbox(colour int) []float64 { return b.buffer[:2*len(b.halo[colour])] }

// merge intersects the halo with the one in the inbox, so that a late or
// repeated one does no harm. It reports whether that narrowed anything.
func (b *border) merge(x vector.Span, colour int) (changed bool) {
	for i, at := range b.halo[colour] {
		if lo := b.buffer[2*i]; lo > x.Lo()[at] {
			x.Lo()[at], changed = lo, true
		}
		if hi := b.buffer[2*i+1]; hi < x.Hi()[at] {
			x.Hi()[at], changed = hi, true
		}
	}
	return changed
}

// refresh makes the halos equal to the neighbours' edges, so that the ranks'
// boxes are parts of one box.
func (s *Solver) refresh() error {
	for _, b := range s.borders {
		if err := s.c.Send(b.peer, comm.TagHalo, comm.Bytes(b.pack(s.x, bothColours))); err != nil {
			return err
		}
	}
	for _, b := range s.borders {
		if err := comm.ReceiveInto(s.c, b.peer, comm.TagHalo, b.inbox(bothColours)); err != nil {
			return err
		}
		for i, at := range b.halo[bothColours] {
			s.x.Lo()[at], s.x.Hi()[at] = b.buffer[2*i], b.buffer[2*i+1]
		}
	}
	return nil
}
