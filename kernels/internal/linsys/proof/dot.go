package proof

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
)

// Roundoff bounds the relative error of one operation, with room for that of the
// errors: k operations in a row err by less than k·Roundoff while k < 2^32.
const Roundoff = 0x1.00002p-53

// lanes is how many partial sums a dot product has.
const lanes = 64

// underflows bounds what so many products can lose below the least double.
func underflows(count int) float64 { return math.Float64frombits(uint64(count)) }

// Dots is the workspace for products of rows with vectors. After an overflow, their
// results are not finite.
type Dots struct {
	sum, tail, size [lanes]float64
	gathered        []float64
}

// gather returns the components of x that a row's entries multiply.
func (d *Dots) gather(row matrix.Row, x []float64) []float64 {
	if row.Columns == nil {
		return x
	}
	d.gathered = d.gathered[:0]
	for _, column := range row.Columns {
		d.gathered = append(d.gathered, x[column])
	}
	return d.gathered
}

// Residual encloses b − row·x, as if in twice the precision.
//
// The products are added to nearest, and every error of that goes into a tail. So
// only the tail is inexact. No term of it passes through more than depth additions,
// which puts its error below depth·Roundoff times the sum of their sizes. That sum
// is itself short by far less than the factor 2 that it gets.
func (d *Dots) Residual(b float64, row matrix.Row, x []float64) interval.Interval {
	x = d.gather(row, x)
	count := len(row.Values)
	for at := 0; at < count; at += lanes {
		vector.AddExactly(d.sum[:min(lanes, count-at)], d.tail[:], d.size[:], row.Values[at:], x[at:])
	}
	sum, tail, size := b, 0.0, 0.0
	for i := range min(lanes, count) {
		// Knuth's two-sum: next + rest = sum − d.sum[i], exactly.
		next := sum - d.sum[i]
		taken := next - sum
		rest := (sum - (next - taken)) - (d.sum[i] + taken)
		sum = next
		tail += rest - d.tail[i]
		size += math.Abs(rest) + d.size[i]
		d.sum[i], d.tail[i], d.size[i] = 0, 0, 0
	}
	depth := count/lanes + min(lanes, count) + 3
	radius := interval.AddUp(interval.MulUp(2*Roundoff*float64(depth), size), underflows(count))
	return interval.Interval{
		Lo: interval.AddDown(sum, interval.AddDown(tail, -radius)),
		Hi: interval.AddUp(sum, interval.AddUp(tail, radius)),
	}
}

// AbsDot bounds |row|·|x| from above.
func (d *Dots) AbsDot(row matrix.Row, x []float64) float64 {
	x = d.gather(row, x)
	for at := 0; at < len(row.Values); at += lanes {
		vector.AddSizes(d.sum[:min(lanes, len(row.Values)-at)], row.Values[at:], x[at:])
	}
	used := d.sum[:min(lanes, len(row.Values))]
	defer clear(used)
	return sumUp(used)
}

func sumUp(terms []float64) (sum float64) {
	for _, term := range terms {
		sum = interval.AddUp(sum, term)
	}
	return sum
}

// perturbation bounds how far the uncertainty ε can move b − row·x: by ε·(|b| + |row|·|x|).
func (d *Dots) perturbation(uncertainty, b float64, row matrix.Row, x []float64) float64 {
	if uncertainty == 0 {
		return 0
	}
	return interval.MulUp(uncertainty, interval.AddUp(math.Abs(b), d.AbsDot(row, x)))
}

// MidRad returns a midpoint and a radius that cover r. It keeps NaN, as max does.
func MidRad(r interval.Interval) (middle, radius float64) {
	middle = r.Lo/2 + r.Hi/2
	return middle, max(interval.AddUp(r.Hi, -middle), interval.AddUp(middle, -r.Lo))
}
