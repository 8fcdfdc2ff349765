package fixedpoint

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/until"
)

// What the ranks tell each other after a step of the search; the greatest counts.
const (
	tooLarge  = iota // |A|·v is not well below v in some row
	factor           // the δ that the rank's rows need
	shrinking        // the probe still falls somewhere
	size
	halt
	votes
)

// start sets the start box, and returns Running. Stalled means that it has found none.
//
// It sums the series v = 1 + |A|·1 + |A|²·1 + …, until the gap v − |A|·v is
// positive. With δ·gap ≥ |b|, the box δ·[−v, v] maps into itself. Twice that δ leaves
// room for rounding the box outward, since the gap is at least 2^-32·v.
func (s *solver) start(goal *until.Goal) (until.Stop, error) {
	const mostSteps, huge = 1_000_000, 1e200
	v, probe, began := make([]float64, s.own()), make([]float64, s.own()), s.Comm.Now()
	for place := range v {
		v[place], probe[place] = 1, 1
	}
	for step := 1; step <= mostSteps; step++ {
		var vote [votes]float64
		// The probe tends to the vector of the spectral radius, and if that is 1 or more it stops falling.
		err := s.image(probe, func(place int, image, _ float64) {
			vote[shrinking] = max(vote[shrinking], comm.Flag(image < (1-0x1p-28)*probe[place] && probe[place] > 1/huge))
			probe[place] = max((probe[place]+image)/2, 1/huge)
		})
		if err == nil {
			err = s.image(v, func(place int, image, b float64) {
				gap := interval.AddDown(v[place], -image)
				vote[tooLarge] = max(vote[tooLarge], comm.Flag(!(gap >= 0x1p-10 && gap >= 0x1p-32*v[place])))
				vote[factor], vote[size] = max(vote[factor], interval.DivUp(b, gap)), max(vote[size], v[place])
				v[place] = 1 + float64(image*(1+0x1p-30))
			})
		}
		if vote[halt] = float64(goal.Halt(0, s.Comm.Now()-began)); err == nil {
			err = comm.AllReduce(s.Comm, vote[:], comm.Max)
		}
		switch delta := max(2*vote[factor], 0x1p-900); {
		case err != nil:
			return until.Stalled, err
		case vote[tooLarge] == 0 && delta*vote[size] < math.MaxFloat64/4:
			for place := range v { // the box still has the v that was tested
				radius := interval.MulUp(delta, s.X.Hi()[place])
				s.X.Set(place, interval.Interval{Lo: -radius, Hi: radius})
			}
			return until.Running, nil
		case vote[halt] > 0:
			return until.Stop(vote[halt]), nil
		case vote[tooLarge] == 0 || vote[shrinking] == 0 || !(vote[size] < huge):
			return until.Stalled, nil
		}
	}
	return until.Stalled, nil
}

// image sets the box to [−v, v], and visits upper bounds on each row of |A|·v and |b|.
func (s *solver) image(v []float64, visit func(place int, image, b float64)) error {
	for place, radius := range v {
		s.X.Set(place, interval.Interval{Lo: -radius, Hi: radius})
	}
	if err := s.Refresh(); err != nil {
		return err
	}
	p := s.product
	p.sum.Fill(interval.Point(0))
	p.add(s.X)
	for lane, place := range p.order {
		visit(place, p.sum.Hi()[lane], p.b.At(lane).Mag())
	}
	s.Comm.Work(s.own())
	return nil
}
