package linear

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
)

const (
	lanes = 64
	// roundoff bounds the relative error of one operation, with room for that of the
	// errors: k operations in a row err by less than k·roundoff while k < 2^32.
	roundoff = 0x1.00002p-53
)

// underflows bounds what so many products can lose below the least double.
func underflows(count int) float64 { return math.Float64frombits(uint64(count)) }

// dots multiplies rows by vectors. After an overflow, its results are not finite.
type dots struct {
	sum, tail, size [lanes]float64
	gathered        []float64
}

// facing returns the numbers of x that meet a row's.
func (d *dots) facing(row matrix.Row, x []float64) []float64 {
	if row.Columns == nil {
		return x
	}
	d.gathered = d.gathered[:0]
	for _, column := range row.Columns {
		d.gathered = append(d.gathered, x[column])
	}
	return d.gathered
}

// residual encloses b − row·x, as if in twice the precision.
//
// The products are added to nearest, and every error of that goes into a tail. So
// only the tail is inexact. No term of it passes through more than depth additions,
// which puts its error below depth·roundoff times the sum of their sizes. That sum
// is itself short by far less than the factor 2 that it gets.
func (d *dots) residual(b float64, row matrix.Row, x []float64) interval.Interval {
	x = d.facing(row, x)
	count := len(row.Values)
	for at := 0; at < count; at += lanes {
		vector.AddExactly(d.sum[:min(lanes, count-at)], d.tail[:], d.size[:], row.Values[at:], x[at:])
	}
	sum, tail, size := b, 0.0, 0.0
	for i := range min(lanes, count) {
		next := sum - d.sum[i]
		taken := next - sum
		rest := (sum - (next - taken)) - (d.sum[i] + taken)
		sum, tail, size = next, tail+(rest-d.tail[i]), size+(math.Abs(rest)+d.size[i])
		d.sum[i], d.tail[i], d.size[i] = 0, 0, 0
	}
	depth := count/lanes + min(lanes, count) + 3
	radius := interval.AddUp(interval.MulUp(2*roundoff*float64(depth), size), underflows(count))
	return interval.Interval{
		Lo: interval.AddDown(sum, interval.AddDown(tail, -radius)),
		Hi: interval.AddUp(sum, interval.AddUp(tail, radius)),
	}
}

// sizes bounds |row|·|x| from above.
func (d *dots) sizes(row matrix.Row, x []float64) float64 {
	x = d.facing(row, x)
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

// doubt bounds how far the uncertainty can move b − row·x.
func (d *dots) doubt(uncertainty, b float64, row matrix.Row, x []float64) float64 {
	if uncertainty == 0 {
		return 0
	}
	return interval.MulUp(uncertainty, interval.AddUp(math.Abs(b), d.sizes(row, x)))
}

// split returns a middle and a radius that cover r. It keeps NaN, as max does.
func split(r interval.Interval) (middle, radius float64) {
	middle = r.Lo/2 + r.Hi/2
	return middle, max(interval.AddUp(r.Hi, -middle), interval.AddUp(middle, -r.Lo))
}

// around returns x + step ± radius, and whether that is finite.
func around(x float64, step interval.Interval, radius float64) (interval.Interval, bool) {
	bounds := interval.Interval{
		Lo: interval.AddDown(x, interval.AddDown(step.Lo, -radius)),
		Hi: interval.AddUp(x, interval.AddUp(step.Hi, radius)),
	}
	return bounds, bounds.Lo >= -math.MaxFloat64 && bounds.Hi <= math.MaxFloat64
}

// cover returns a factor δ with δ·gap ≥ need throughout. All gaps must be positive.
func cover(need, gap []float64) (delta float64) {
	for i := range need {
		delta = max(delta, interval.DivUp(need[i], gap[i]))
	}
	return delta
}
