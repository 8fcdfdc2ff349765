package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/partition"
)

const (
	red = iota
	black
)

func newPointwise(s *Solver, layout *chequer) func(schedule.Coupling) error {
	if s.options.Method == Jacobi {
		return (&jacobi{s, layout, vector.NewSpan(layout.half + margin)}).sweep
	}
	r := &redBlack{Solver: s, all: layout.cover(layout.own), reach: vector.RoundUp(layout.strides[s.Dim-1]/2+1, vector.Lanes)}
	corner := grid.Point{s.Window[0].Lo, s.Window[1].Lo, s.Window[2].Lo}
	r.base[1-s.colour(corner)] = layout.half
	r.inner, r.core = r.all, r.all
	layer := func(index int) partition.Range {
		return layout.cover(s.Cut(s.Unknowns, partition.Range{Lo: index, Hi: index + 1}))
	}
	if s.Own.Len() > 0 && s.Layers().Has(s.Own.Lo-1) {
		r.inner.Lo = layer(s.Own.Lo).Hi
		r.core.Lo = min(r.inner.Lo+r.reach, r.all.Hi)
	}
	if s.Own.Len() > 0 && s.Layers().Has(s.Own.Hi) {
		r.inner.Hi = max(layer(s.Own.Hi-1).Lo, r.inner.Lo)
		r.core.Hi = max(r.inner.Hi-r.reach, r.core.Lo)
	}
	return r.sweep
}

// redBlack updates the red points and then the black ones. A point need only wait
// for its own neighbours, so the order is chosen for speed: both colours go through
// the slab in one pass over memory, and the edges of each travel during half of it.
type redBlack struct {
	*Solver
	base [2]int // where each colour starts
	// From there, what is not inner touches a halo, and what is not core touches that.
	all, inner, core partition.Range
	reach            int // no neighbour is further than this
}

func (r *redBlack) sweep(ranks schedule.Coupling) error {
	if err := ranks.Await(black); err != nil {
		return err
	}
	r.updateOutside(red, r.core)
	r.c.Work(r.half(red))
	if err := ranks.Share(red); err != nil {
		return err
	}
	halfway := r.core.Lo + r.core.Len()/(2*slab.Width)*slab.Width
	blackFrom := r.advance(r.core.Lo, halfway, r.inner.Lo)
	if err := ranks.Await(red); err != nil {
		return err
	}
	r.updateOutside(black, r.inner)
	r.c.Work(r.half(black))
	err := ranks.Share(black)
	r.update(black, r.advance(halfway, r.core.Hi, blackFrom), r.inner.Hi)
	return err
}

// advance updates red points, and the black ones as far behind as they must be.
// It returns where those go on.
func (r *redBlack) advance(first, end, blackFrom int) int {
	for ; first < end; first += slab.Width {
		done := min(first+slab.Width, end)
		r.update(red, first, done)
		if next := blackFrom + slab.Width; next+r.reach <= done && next <= r.inner.Hi {
			r.update(black, blackFrom, next)
			blackFrom = next
		}
	}
	return blackFrom
}

func (r *redBlack) updateOutside(colour int, middle partition.Range) {
	r.update(colour, r.all.Lo, middle.Lo)
	r.update(colour, middle.Hi, r.all.Hi)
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

func (j *jacobi) sweep(ranks schedule.Coupling) error {
	if err := ranks.Await(schedule.AllColours); err != nil {
		return err
	}
	all := j.layout.cover(j.layout.own)
	j.before.Copy(j.x)
	j.updatePoints(all.Lo, all.Hi, j.x)
	j.updatePoints(j.layout.half+all.Lo, j.layout.half+all.Hi, j.before)
	j.c.Work(j.half(red) + j.half(black))
	return ranks.Share(schedule.AllColours)
}
