package slab

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// FillStart stores a box that holds the one between two formulas of the problem,
// at every position.
func (b *Slab) FillStart(x vector.Span, ends [2]*expr.Node) {
	b.Sample(b.Indexed(ends[0]), func(first int, values vector.Span) { copy(x.Lo()[first:], values.Lo()) })
	b.Sample(b.Indexed(ends[1]), func(first int, values vector.Span) { copy(x.Hi()[first:], values.Hi()) })
}

// CheckStart returns a *grid.Fault unless the two formulas give a finite box at
// each of the slab's unknowns.
func (b *Slab) CheckStart(ends [2]*expr.Node) error {
	if ends[0] == nil || ends[0].IsConst() && ends[1].IsConst() {
		return nil
	}
	f := b.Compile(b.Indexed(ends[0]), b.Indexed(ends[1]))
	p, found := b.FirstUnknown(func(first, n int) func(int) bool {
		f.Run(first, n)
		x := vector.Ends(f.Output(0).Lo()[:n], f.Output(1).Hi())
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
