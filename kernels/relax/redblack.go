package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/slab"
	"github.com/pincer/pincer/kernels/internal/vector"
	"github.com/pincer/pincer/partition"
)

const (
	red = iota
	black
)

func newPointwise(s *Solver, layout *chequer) func(coupling) error {
	if s.options.Method == Jacobi {
		return (&jacobi{s, layout, vector.NewSpan(layout.half + margin)}).sweep
	}
	r := &redBlack{Solver: s, all: layout.cover(layout.own), reach: layout.strides[s.Dim-1]/2 + 1}
	corner := grid.Point{s.Window[0].Lo, s.Window[1].Lo, s.Window[2].Lo}
	r.base[1-s.colour(corner)] = layout.half
	r.inner = r.all
	layer := func(index int) partition.Range {
		return layout.cover(s.Cut(s.Unknowns, partition.Range{Lo: index, Hi: index + 1}))
	}
	if s.Own.Len() > 0 && s.Layers().Has(s.Own.Lo-1) {
		r.inner.Lo = layer(s.Own.Lo).Hi
	}
	if s.Own.Len() > 0 && s.Layers().Has(s.Own.Hi) {
		r.inner.Hi = max(layer(s.Own.Hi-1).Lo, r.inner.Lo)
	}
	return r.sweep
}

// redBlack updates the red points and then the black ones. Within a colour the
// order does not matter, so it is chosen for speed: the red edges go first, and
// travel while the inner points of both colours are done in one pass over memory.
type redBlack struct {
	*Solver
	base       [2]int          // where each colour starts
	all, inner partition.Range // from there; what is not inner touches a halo
	reach      int             // no neighbour is further than this
}

func (r *redBlack) sweep(ranks coupling) error {
	r.updateEdges(red)
	if err := ranks.share(red); err != nil {
		return err
	}
	blackFrom := r.inner.Lo
	for first := r.inner.Lo; first < r.inner.Hi; first += slab.Width {
		end := min(first+slab.Width, r.inner.Hi)
		r.update(red, first, end)
		if blackFrom+slab.Width+r.reach <= end {
			r.update(black, blackFrom, blackFrom+slab.Width)
			blackFrom += slab.Width
		}
	}
	r.update(black, blackFrom, r.inner.Hi)
	if err := ranks.await(red); err != nil {
		return err
	}
	r.updateEdges(black)
	return ranks.share(black)
}

func (r *redBlack) updateEdges(colour int) {
	r.update(colour, r.all.Lo, r.inner.Lo)
	r.update(colour, r.inner.Hi, r.all.Hi)
}

func (r *redBlack) update(colour, first, end int) {
	r.updatePoints(r.base[colour]+first, r.base[colour]+end, r.x)
}

// jacobi updates the first half of the layout from the second, and the second
// from a copy of what the first was.
type jacobi struct {
	*Solver
	layout *chequer
	before vector.Span
}

func (j *jacobi) sweep(ranks coupling) error {
	all := j.layout.cover(j.layout.own)
	j.before.Copy(j.x)
	j.updatePoints(all.Lo, all.Hi, j.x)
	j.updatePoints(j.layout.half+all.Lo, j.layout.half+all.Hi, j.before)
	return ranks.share(bothColours)
}
