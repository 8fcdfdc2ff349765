package slab

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
)

// StartBox returns the chunks of a box that holds the one between two formulas of the
// problem. Each lasts until the next call.
//
// Relaxation takes multigrid's word that "the start box" holds a solution, so both must
// mean the same box, bit for bit. No other code may evaluate these formulas for a proof.
func (b *Slab) StartBox(ends [2]*expr.Node) func(first, n int) vector.Span {
	lower, upper := b.sampler(b.Indexed(ends[0])), b.sampler(b.Indexed(ends[1]))
	return func(first, n int) vector.Span { return vector.Ends(lower(first, n).Lo(), upper(first, n).Hi()) }
}

// FillStart stores the StartBox at every position.
func (b *Slab) FillStart(x vector.Span, ends [2]*expr.Node) {
	if b.Own.Len() == 0 {
		return
	}
	start := b.StartBox(ends)
	layout.Split(0, b.Len(), func(first, n int) bool {
		x.Cut(first, n).Copy(start(first, n))
		return true
	})
}

// CheckStart returns a *grid.Fault unless the two formulas give a finite box at
// each of the slab's unknowns.
func (b *Slab) CheckStart(ends [2]*expr.Node) error {
	if ends[0] == nil || ends[0].IsConst() && ends[1].IsConst() {
		return nil
	}
	start := b.StartBox(ends)
	p, found := b.FirstUnknown(func(first, n int) func(int) bool {
		x := start(first, n)
		return func(lane int) bool { return !x.At(lane).IsBounded() }
	})
	if found {
		return b.FaultAt("solver.start", "is not a finite box with its lower end first", p)
	}
	return nil
}

// Check returns the first *grid.Fault of the problem that shows in these layers.
func (b *Slab) Check(start [2]*expr.Node) error {
	if err := b.EachDirichlet(func(int, interval.Interval) {}); err != nil {
		return err
	}
	if err := b.NewStencil().Check(); err != nil {
		return err
	}
	return b.CheckStart(start)
}
