package reference

import (
	"iter"
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/quotient"
	"github.com/pincer/pincer/kernels/interval"
)

// A Function gives points of the grid an interval.
type Function func(grid.Point) interval.Interval

// An Operator evaluates F_p(u) = Σ w_pq·(u_p − u_q) + source_p(u_p) at unknowns p.
// One goroutine at a time may use it.
type Operator struct {
	*evaluator
	quotients *quotient.Formula
}

// New returns the operator of a system.
func New(system *grid.System) *Operator { return &Operator{evaluator: newEvaluator(system)} }

func faceOf(axis, direction int) int { return 2*axis + max(direction, 0) }

// onFace encloses a formula of the face from p to the point before (direction −1) or after it (+1)
// along an axis, for a mean of their values. It is the whole line where it is not known.
func (o *Operator) onFace(n *expr.Node, p grid.Point, axis, direction int, mean interval.Interval) interval.Interval {
	p[axis] += min(direction, 0)
	if value := o.At(n, p, mean, 0); value.Defined {
		return value.Interval
	}
	return interval.Entire()
}

// Weight returns that of a face, for any value of u. It is 0 where the face leaves the grid.
func (o *Operator) Weight(p grid.Point, axis, direction int) interval.Interval {
	return o.onFace(o.system.Faces[faceOf(axis, direction)].Weight, p, axis, direction, interval.Entire())
}

// A term is φ = w·(u_p − u_q) with its two derivatives, over intervals for u_p and u_q.
type term struct{ value, byCentre, byNeighbour interval.Interval }

var half = interval.Point(0.5)

// terms yields, for each neighbour of p on the grid, a function that gives its term.
func (o *Operator) terms(p grid.Point) iter.Seq2[grid.Point, func(centre, neighbour interval.Interval) term] {
	return func(yield func(grid.Point, func(centre, neighbour interval.Interval) term) bool) {
		for axis := range o.system.Dim {
			for _, direction := range [2]int{-1, 1} {
				face, q := o.system.Faces[faceOf(axis, direction)], p
				q[axis] += direction
				over := func(centre, neighbour interval.Interval) term {
					mean, gap := centre.Add(neighbour).Mul(half), centre.Sub(neighbour)
					w := o.onFace(face.Weight, p, axis, direction, mean)
					var tilt interval.Interval
					if face.Slope != nil {
						tilt = o.onFace(face.Slope, p, axis, direction, mean).Mul(gap).Mul(half)
					}
					return term{w.Mul(gap), tilt.Add(w), tilt.Sub(w)}
				}
				if o.system.Points.Has(q) && !yield(q, over) {
					return
				}
			}
		}
	}
}

// Apply returns Σ w_pq·(centre − u_q). A term that is proved to fall with u_q is taken at the ends of that.
func (o *Operator) Apply(p grid.Point, centre interval.Interval, u Function) (sum interval.Interval) {
	for q, over := range o.terms(p) {
		x := u(q)
		t := over(centre, x)
		if o.system.Facts.Quasilinear && t.byNeighbour.Hi < 0 {
			atEnds := over(centre, interval.Point(x.Lo)).value.Hull(over(centre, interval.Point(x.Hi)).value)
			t.value = t.value.Intersect(atEnds)
		}
		sum = sum.Add(t.value)
	}
	return sum
}

// Diagonal returns the derivative of that by the centre, which is Σ w_pq unless they depend on u.
func (o *Operator) Diagonal(p grid.Point, centre interval.Interval, u Function) (sum interval.Interval) {
	for q, over := range o.terms(p) {
		sum = sum.Add(over(centre, u(q)).byCentre)
	}
	return sum
}

// Source encloses source_p over u.
func (o *Operator) Source(p grid.Point, u interval.Interval) Enclosure {
	return o.At(o.system.Source, p, u, 0)
}

// LeastQuotient bounds the difference quotients of source_p on an interval from below. It is NaN unless
// the source is proved defined and continuous there, but it need not be Lipschitz.
func (o *Operator) LeastQuotient(p grid.Point, u interval.Interval) float64 {
	if o.quotients == nil {
		o.quotients = quotient.New(o.system.Source, grid.U, grid.M)
	}
	o.point = p
	found := o.quotients.Over(u, func(n *expr.Node) (interval.Interval, bool) {
		value := o.sample(n)
		return value.Interval, value.Defined
	})
	if !found.Total {
		return math.NaN()
	}
	return found.Slope.Lo
}
