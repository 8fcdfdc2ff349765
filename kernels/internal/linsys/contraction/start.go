package contraction

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/interval"
)

// The margins of the test, which leave room for rounding the start box outward.
const (
	leastGap         = 0x1p-10
	leastRelativeGap = 0x1p-32
	leastDelta       = 0x1p-900 // keeps δ·gap far above the subnormal numbers
	greatestRadius   = math.MaxFloat64 / 4
)

// A Trial is what the test of a vector v has found, on all ranks together.
type Trial struct {
	Started   bool // the box now holds the solutions
	Overflows bool // v would serve, but the box is beyond the doubles
	GreatestV float64
}

// TryStart tests a vector v > 0, of which each rank has its own part, and sets the start
// box if it passes. It leaves an upper bound on |A|·v in image. To spare the caller a
// reduction, it also replaces each of some votes by the greatest of all ranks.
//
// With a positive gap ≤ v − |A|·v and δ·gap ≥ |b|, the box δ·[−v, v] maps into itself. Twice
// that δ leaves room for rounding it outward, since the gap is not tiny beside v.
func (b *Box) TryStart(v, image, votes []float64) (Trial, error) {
	if err := b.AbsProduct(image, v); err != nil {
		return Trial{}, err
	}
	var fails bool
	var delta, greatestV float64
	for lane, place := range b.product.places {
		gap := interval.AddDown(v[place], -image[place])
		fails = fails || !(v[place] > 0 && gap >= leastGap && gap >= leastRelativeGap*v[place])
		delta = max(delta, interval.DivUp(b.product.b.At(lane).Mag(), gap))
		greatestV = max(greatestV, v[place])
	}
	maxima := append([]float64{comm.Flag(fails), delta, greatestV}, votes...)
	if err := comm.AllReduce(b.c, maxima, comm.Max); err != nil {
		return Trial{}, err
	}
	fails, delta, greatestV = maxima[0] != 0, max(2*maxima[1], leastDelta), maxima[2]
	copy(votes, maxima[3:])

	b.started = !fails && delta*greatestV < greatestRadius
	if b.started {
		for place := range b.lenWithHalo() { // which AbsProduct has left at [−v, v]
			radius := interval.MulUp(delta, b.X.Hi()[place])
			b.X.Set(place, interval.Interval{Lo: -radius, Hi: radius})
		}
	}
	return Trial{Started: b.started, Overflows: !fails && !b.started, GreatestV: greatestV}, nil
}

// AbsProduct sets image ≥ |A|·v, for v ≥ 0 and every A within the uncertainty. All ranks call
// it together. It works in the box, which it leaves at [−v, v] and not started.
func (b *Box) AbsProduct(image, v []float64) error {
	b.started = false
	for place, radius := range v {
		b.X.Set(place, interval.Interval{Lo: -radius, Hi: radius})
	}
	if err := halo.Refresh(b.c, b.X, b.Borders); err != nil {
		return err
	}
	p := b.product
	p.sum.Fill(interval.Point(0))
	p.add(b.X)
	for lane, place := range p.places {
		image[place] = p.sum.Hi()[lane]
	}
	b.c.Work(b.Len())
	return nil
}
