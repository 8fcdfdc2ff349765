package reference

import (
	"iter"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A Function gives points of the grid an interval.
type Function func(grid.Point) interval.Interval

// An Operator evaluates F_p(u) = Σ w_pq·(u_p − u_q) + source_p(u_p) at unknowns p.
// One goroutine at a time may use it.
type Operator struct{ *evaluator }

// New returns the operator of a system.
func New(system *grid.System) *Operator { return &Operator{newEvaluator(system)} }

// Weight returns that from p to the point before (direction −1) or after it (+1) along
// an axis. It is 0 where that leaves the grid, and the whole line where it is not known.
func (o *Operator) Weight(p grid.Point, axis, direction int) interval.Interval {
	if direction < 0 {
		if !o.system.Facts.Symmetric {
			return interval.Entire()
		}
		p[axis]--
	}
	w := o.At(o.system.Weights[axis], p, interval.Interval{}, 0)
	if !w.Defined {
		return interval.Entire()
	}
	return w.Interval
}

// neighbours yields those of p that are on the grid, with its weights to them.
func (o *Operator) neighbours(p grid.Point) iter.Seq2[grid.Point, interval.Interval] {
	return func(yield func(grid.Point, interval.Interval) bool) {
		for axis := range o.system.Dim {
			for _, direction := range [2]int{-1, 1} {
				q := p
				q[axis] += direction
				if o.system.Points.Has(q) && !yield(q, o.Weight(p, axis, direction)) {
					return
				}
			}
		}
	}
}

// Apply returns Σ w_pq·(centre − u_q).
func (o *Operator) Apply(p grid.Point, centre interval.Interval, u Function) (sum interval.Interval) {
	for q, w := range o.neighbours(p) {
		sum = sum.Add(w.Mul(centre.Sub(u(q))))
	}
	return sum
}

// Diagonal returns Σ w_pq.
func (o *Operator) Diagonal(p grid.Point) (sum interval.Interval) {
	for _, w := range o.neighbours(p) {
		sum = sum.Add(w)
	}
	return sum
}

// Source encloses source_p over u.
func (o *Operator) Source(p grid.Point, u interval.Interval) Enclosure {
	return o.At(o.system.Source, p, u, 0)
}
