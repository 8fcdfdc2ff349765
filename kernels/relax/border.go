package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/partition"
)

func (s *Solver) newBorders() (borders []*schedule.Border) {
	add := func(peer, edge, halo int) {
		if s.Own.Len() > 0 && s.Layers().Has(halo) {
			borders = append(borders, &schedule.Border{Peer: peer, Edge: s.layer(edge), Halo: s.layer(halo)})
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
	positions[schedule.AllColours] = append(positions[0], positions[1]...)
	return positions
}

func (s *Solver) colour(p grid.Point) int {
	if s.options.Method == Zebra {
		return (p[1] + p[2]) & 1
	}
	return (p[0] + p[1] + p[2]) & 1
}
