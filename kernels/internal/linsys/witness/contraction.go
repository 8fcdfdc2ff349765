package witness

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/contraction"
	"github.com/pincer/pincer/kernels/until"
)

// huge limits the growth of v, and its reciprocal the decay of the probe.
const huge = 1e200

// ForContraction sums the Neumann series
//
//	v = 1 + |A|·1 + |A|²·1 + …
//
// until the box can start from v, and then returns Running. Stalled means that it has found
// no v. All ranks call it together, and halt says why this one would stop.
func ForContraction(box *contraction.Box, halt func() until.Stop) (until.Stop, error) {
	const (
		mostSteps = 1_000_000
		inflation = 1 + 0x1p-30 // of |A|, so that v − |A|·v grows with v, as the test asks
	)
	v := slices.Repeat([]float64{1}, box.Len())
	probe, image := slices.Clone(v), make([]float64, len(v))
	for range mostSteps {
		if err := box.AbsProduct(image, probe); err != nil {
			return until.Stalled, err
		}
		votes := []float64{comm.Flag(advanceProbe(probe, image)), float64(halt())}
		trial, err := box.TryStart(v, image, votes)
		probeFalls, stop := votes[0] != 0, until.Stop(votes[1])
		switch {
		case err != nil:
			return until.Stalled, err
		case trial.Started:
			return until.Running, nil
		case stop != until.Running:
			return stop, nil
		case trial.Overflows || !probeFalls || !(trial.GreatestV < huge):
			return until.Stalled, nil
		}
		for i := range v {
			v[i] = 1 + float64(image[i]*inflation) // the conversion keeps the two from being fused
		}
	}
	return until.Stalled, nil
}

// advanceProbe takes a damped step of the power method, given the image |A|·probe, and
// reports whether the probe still falls somewhere. It tends to the Perron vector, so if the
// spectral radius is 1 or more it stops falling, long before the series is seen to diverge.
func advanceProbe(probe, image []float64) (falls bool) {
	const clearlyLess = 1 - 0x1p-28
	for i := range probe {
		falls = falls || image[i] < clearlyLess*probe[i] && probe[i] > 1/huge
		probe[i] = max((probe[i]+image[i])/2, 1/huge)
	}
	return falls
}
