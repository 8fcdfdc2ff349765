package enclosure

import (
	"math"
	"math/big"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
	"github.com/pincer/pincer/kernels/interval"
)

// A Summary holds bounds on what people report of a solution. All but the
// probes are over the unknowns.
type Summary struct {
	Unknowns               int
	Width                  float64 // the greatest
	Minimum, Maximum, Mean interval.Interval
	Probes                 []interval.Interval
}

// Rows visits, in the order of C arrays, the rank's part of each row of the
// grid, boundary points included. The slices last until the next visit.
func Rows(s *grid.System, b *grid.Bounds, visit func(first grid.Point, lo, hi []float64, unknown []bool) error) error {
	box := s.Cut(s.Points, s.WithSides(b.Own))
	lo, hi, unknown := make([]float64, box[0].Len()), make([]float64, box[0].Len()), make([]bool, box[0].Len())
	for p := range box.Rows {
		b.Read(p, lo, hi)
		b.Unknown(p, unknown)
		if err := visit(p, lo, hi, unknown); err != nil {
			return err
		}
	}
	return nil
}

// nearlyOne is below 1 by more than the rounding errors of a difference and a product.
const nearlyOne = 1 - 0x1p-50

// Summarise gives all ranks the same summary, whose bits do not depend on how
// the grid is distributed.
func Summarise(c comm.Comm, s *grid.System, b *grid.Bounds, probes []grid.Point) (Summary, error) {
	// Everything but the sums is kept as a maximum.
	const width, minLo, minHi, maxLo, maxHi, firstProbe = 0, 1, 2, 3, 4, 5
	greatest := make([]float64, firstProbe+2*len(probes))
	for i := range greatest {
		greatest[i] = math.Inf(-1)
	}
	var count, sumLo, sumHi exactsum.Sum
	_ = Rows(s, b, func(first grid.Point, lo, hi []float64, unknown []bool) error {
		for i, p := range probes {
			if at := p[0] - first[0]; p[1] == first[1] && p[2] == first[2] && at >= 0 && at < len(lo) {
				greatest[firstProbe+2*i], greatest[firstProbe+2*i+1] = lo[at], hi[at]
			}
		}
		n, g := 0, [firstProbe]float64(greatest)
		for i, counts := range unknown {
			if counts {
				l, h := lo[i], hi[i]
				if h-l >= g[width]*nearlyOne { // only then can rounding up make it the widest
					g[width] = max(g[width], interval.AddUp(h, -l))
				}
				raise(&g[minLo], -l)
				raise(&g[minHi], -h)
				raise(&g[maxLo], l)
				raise(&g[maxHi], h)
				lo[n], hi[n] = l, h
				n++
			}
		}
		copy(greatest, g[:])
		count.Add(float64(n))
		sumLo.Add(lo[:n]...)
		sumHi.Add(hi[:n]...)
		return nil
	})
	if err := comm.AllReduce(c, greatest, comm.Max); err != nil {
		return Summary{}, err
	}
	if err := exactsum.AllReduce(c, &count, &sumLo, &sumHi); err != nil {
		return Summary{}, err
	}
	if count.Float() == 0 {
		return Summary{}, &grid.Fault{Key: "grid.inside", Message: reason.NoUnknowns}
	}
	mean := func(sum *exactsum.Sum) interval.Interval {
		if sum.Rat() == nil {
			return interval.Entire()
		}
		return interval.FromRat(new(big.Rat).Quo(sum.Rat(), count.Rat()))
	}
	// Adding 0, or taking from it, turns −0 into 0.
	summary := Summary{
		Unknowns: int(count.Float()), Width: greatest[width] + 0,
		Minimum: interval.Interval{Lo: 0 - greatest[minLo], Hi: 0 - greatest[minHi]},
		Maximum: interval.Interval{Lo: greatest[maxLo] + 0, Hi: greatest[maxHi] + 0},
		Mean:    interval.Interval{Lo: mean(&sumLo).Lo, Hi: mean(&sumHi).Hi},
	}
	for rest := greatest[firstProbe:]; len(rest) > 0; rest = rest[2:] {
		summary.Probes = append(summary.Probes, interval.Interval{Lo: rest[0], Hi: rest[1]})
	}
	return summary, nil
}

// raise is max for numbers that are not NaN, with a branch that is seldom taken.
func raise(greatest *float64, x float64) {
	if x > *greatest {
		*greatest = x
	}
}
