package witness

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/linsys/proof"
)

// ForInverse takes steps of the power method, v ← C·v, until C·v < v or there is no hope
// of that. It returns the last v with the result of its test. All ranks call it together.
func ForInverse(p *proof.Inverse) (v []float64, tested *proof.Witness, err error) {
	const (
		plainSteps     = 3 // later ones take the geometric mean with v, which ends a swing between two vectors
		mostSteps      = 30
		leastComponent = 0x1p-900 // keeps v well above what underflows add to C·v
	)
	v = slices.Repeat([]float64{1}, p.Order())
	for step := 1; ; step++ {
		if tested, err = p.Test(v); err != nil {
			return nil, nil, err
		}
		// If C·v ≥ v throughout, the spectral radius of C is at least 1.
		if tested.Holds() || step == mostSteps || !(tested.GreatestGap() > 0) {
			return v, tested, nil
		}
		image := tested.Image()
		greatest := slices.Max(image)
		for i := range v {
			next := image[i] / greatest
			if step > plainSteps {
				next = math.Sqrt(next) * math.Sqrt(v[i])
			}
			v[i] = max(next, leastComponent)
		}
	}
}
