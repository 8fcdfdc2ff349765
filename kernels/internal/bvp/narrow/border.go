package narrow

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/partition"
)

func (b *Box) newBorders() (borders []*halo.Border) {
	add := func(peer, edge, beyond int) {
		if b.Own.Len() > 0 && b.Layers().Has(beyond) {
			borders = append(borders, &halo.Border{Peer: peer, Edge: b.layer(edge), Halo: b.layer(beyond)})
		}
	}
	add(b.c.Rank()-1, b.Own.Lo, b.Own.Lo-1)
	add(b.c.Rank()+1, b.Own.Hi-1, b.Own.Hi)
	return borders
}

// layer returns the positions of a layer's points, by colour.
func (b *Box) layer(index int) (positions [3][]int) {
	box := b.Cut(b.Unknowns, partition.Range{Lo: index, Hi: index + 1})
	for p := range box.Rows {
		for ; p[0] < box[0].Hi; p[0]++ {
			colour := b.Colour(p)
			positions[colour] = append(positions[colour], b.Position(p))
		}
	}
	positions[halo.AllColours] = append(positions[0], positions[1]...)
	return positions
}

// Colour returns 0 or 1. No step on one colour changes what another step on that colour reads.
func (b *Box) Colour(p grid.Point) int {
	if b.settings.Lines {
		return (p[1] + p[2]) & 1
	}
	return (p[0] + p[1] + p[2]) & 1
}
