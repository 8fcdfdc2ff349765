package relax

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/narrow"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/partition"
)

// redBlack is red-black relaxation. One sweep gives bit for bit the same box as
//
//	await the black halos; update all red points;   publish the red edges
//	await the red halos;   update all black points; publish the black edges
//
// But a point need only wait for its own neighbours. So the edges go first, and travel
// while both colours pass through the slab together, in one pass over memory:
//
//	           halo | edge | next |      core      | next | edge | halo
//	all             |--------------------------------------------|
//	inner                  |------------------------------|
//
//	1. red          ==============                 ===============   then publish red
//	2. red                        =======>
//	   black               =======>                                  one reach behind
//	3. black        =======                               ========   then publish black
//	4. red                                ========>
//	   black                       ======================>
//
// The edge is the layer next to a halo. Its black points need the red ones of the
// next layer, so those are updated in step 1 too.
type redBlack struct {
	c       comm.Comm
	box     *narrow.Box
	first   int    // the colour in the first half of the layout
	updates [2]int // by colour, for the simulator's clock
	// These are positions within either half.
	all, inner, core partition.Range
	reach            int // no neighbour is further than this
}

func newRedBlack(c comm.Comm, box *narrow.Box) sweep {
	all, count := box.Chequer.Own(), box.Cut(box.Unknowns, box.Own).Len()
	r := &redBlack{
		c: c, box: box, first: firstColour(box), updates: [2]int{count / 2, (count + 1) / 2},
		all: all, inner: all, core: all, reach: box.Chequer.Reach(box.Dim - 1),
	}
	layer := func(index int) partition.Range {
		return box.Chequer.Cover(box.Cut(box.Unknowns, partition.Range{Lo: index, Hi: index + 1}))
	}
	own := box.Own
	if own.Len() > 0 && box.Layers().Has(own.Lo-1) {
		r.inner.Lo = layer(own.Lo).Hi
		r.core.Lo = min(r.inner.Lo+r.reach, all.Hi)
	}
	if own.Len() > 0 && box.Layers().Has(own.Hi) {
		r.inner.Hi = max(layer(own.Hi-1).Lo, r.inner.Lo)
		r.core.Hi = max(r.inner.Hi-r.reach, r.core.Lo)
	}
	return r.sweep
}

func (r *redBlack) sweep(ranks schedule.Coupling) error {
	// 1. The red points outside the core.
	if err := ranks.Await(black); err != nil {
		return err
	}
	r.updateOutside(red, r.core)
	r.c.Work(r.updates[red])
	if err := ranks.Publish(red); err != nil {
		return err
	}

	// 2. Half of the core, while the red edges travel.
	halfway := r.core.Lo + r.core.Len()/(2*layout.ChunkSize)*layout.ChunkSize
	blackFrom := r.updateBoth(r.core.Lo, halfway, r.inner.Lo)

	// 3. The black edges.
	if err := ranks.Await(red); err != nil {
		return err
	}
	r.updateOutside(black, r.inner)
	r.c.Work(r.updates[black])
	err := ranks.Publish(black)

	// 4. The rest, while those travel.
	blackFrom = r.updateBoth(halfway, r.core.Hi, blackFrom)
	r.update(black, blackFrom, r.inner.Hi)
	return err
}

// updateBoth updates the red points from first up to end, and behind them each chunk of
// black points whose red neighbours are done. It returns where the black ones go on.
func (r *redBlack) updateBoth(first, end, blackFrom int) int {
	for ; first < end; first += layout.ChunkSize {
		done := min(first+layout.ChunkSize, end)
		r.update(red, first, done)
		if next := blackFrom + layout.ChunkSize; next+r.reach <= done && next <= r.inner.Hi {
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
	r.box.UpdatePoints(colour^r.first, partition.Range{Lo: first, Hi: end})
}
