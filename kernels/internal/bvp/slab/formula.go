package slab

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
)

// Formulas evaluates some formulas of the system over chunks of a slab. Their
// parts that depend only on the place are worked out beforehand; see leaf.
type Formulas struct {
	*tape.Tape
	slab     *Slab
	formulas []*expr.Node // with variables in place of the leaves
	feeds    []feed
	lane     int
}

// A feed supplies the values of a leaf to a tape.
type feed struct {
	*leaf
	input  *vector.Span
	buffer vector.Span // for a stepped leaf
	filled int         // the row of its table that fills the buffer, or -1
}

// Compile prepares formulas in the indices, the fields, U and M. The caller
// sets the inputs for U and M before each run.
func (b *Slab) Compile(formulas ...*expr.Node) *Formulas { return b.compile(true, formulas) }

func (b *Slab) compile(store bool, formulas []*expr.Node) *Formulas {
	f := &Formulas{slab: b}
	var leaves []*leaf
	seen, cheap := map[*leaf]bool{}, map[*expr.Node]bool{}
	for _, formula := range formulas {
		f.formulas = append(f.formulas, expr.Rewrite(formula, func(n *expr.Node) *expr.Node {
			if !isPrimitive(n) && (!store || !isOfPlace(n) || b.isCheap(n, cheap)) {
				return nil
			}
			l := b.leaf(n)
			if !seen[l] {
				seen[l], leaves = true, append(leaves, l)
			}
			return l.variable
		}))
	}
	f.Tape = tape.Compile(layout.ChunkSize, f.formulas...)
	for _, l := range leaves {
		next := feed{leaf: l, input: f.Input(l.variable.Var), filled: -1}
		if l.period == 0 {
			next.buffer = vector.NewSpan(layout.ChunkSize)
		}
		f.feeds = append(f.feeds, next)
	}
	return f
}

// Run evaluates the chunk of n positions from first on.
func (f *Formulas) Run(first, n int) {
	for i := range f.feeds {
		if e := &f.feeds[i]; e.period > 0 {
			*e.input = e.values.Cut(first%e.period, n)
		} else {
			e.fill(f.slab, first, n)
		}
	}
	f.Tape.Run(n)
}

func (e *feed) fill(b *Slab, first, n int) {
	*e.input = e.buffer
	for done := 0; done < n; {
		row := b.clamp(b.Point(first + done))[e.axis] - b.Window[e.axis].Lo
		run := b.Run(first + done)
		switch {
		case done > 0 || run < n:
			e.buffer.Cut(done, min(run, n-done)).Fill(e.values.At(row))
			e.filled = -1
		case row != e.filled:
			e.buffer.Fill(e.values.At(row))
			e.filled = row
		}
		done += run
	}
}

// Enclose returns every value that formula i takes in one lane of the last run,
// also where it is defined on only a part of that lane's box.
func (f *Formulas) Enclose(i, lane int) interval.Interval {
	f.lane = lane
	value, _ := expr.Enclose(f.formulas[i], f)
	return value
}

// At implements expr.Box for the lane being enclosed.
func (f *Formulas) At(v expr.Var) (interval.Interval, bool) {
	if in := f.Input(v); in.Defined(f.lane) {
		return in.At(f.lane), true
	}
	return interval.Entire(), false
}

// Factor splits a constant factor off a formula, for a kernel to apply.
func Factor(n *expr.Node) (interval.Interval, *expr.Node) {
	if form := expr.Peel(n, false); form.Shift.Is(0) {
		return form.Scale.Value, form.Core
	}
	return interval.Point(1), n
}

// AtCentre returns a formula with M in place of U.
func AtCentre(n *expr.Node) *expr.Node {
	return expr.Substitute(n, map[expr.Var]*expr.Node{grid.U: expr.Variable(grid.M)})
}
