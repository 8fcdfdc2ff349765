package multigrid

import (
	"slices"

	"github.com/pincer/pincer/kernels/grid"
)

// Most solutions are singular at the corners, and there the residual stays hundreds of times as
// large as elsewhere. The parabola pays for that as if it were so large everywhere. A profile φ of
// the layer alone pays only where it is due:
//
//	w·(2φ_k − φ_k−1 − φ_k+1) = the greatest |F| near layer k.
//
// That saves one or two cycles. The layers are taken in bands, which grow from both ends
// inward, so that the ranks have few numbers to combine.
type bands struct {
	of     []int // by layer
	count  int
	weight float64 // w
}

const (
	// bandGrowth is a band's distance from the nearer end, over its thickness.
	bandGrowth = 4
	// leastForBands is the layers, and the points in each, below which fitting costs more than it saves.
	leastForBands = 100
	// uniformShare is the part of a fitted profile that is the parabola's. It covers what rounding adds to the residual.
	uniformShare = 0.05
	// leastGain is the factor by which a fitted profile must beat the parabola.
	leastGain = 2
)

func newBands(s *grid.System) *bands {
	layers := s.Layers().Len()
	if !s.Facts.Constant || !s.Facts.Symmetric || min(layers, s.Unknowns.Len()/layers) < leastForBands {
		return nil
	}
	b := &bands{of: make([]int, layers+2), weight: s.Weights[s.Dim-1].Value.Lo}
	for first := 0; 2*first < len(b.of); b.count += 2 {
		end := first + max(first/bandGrowth, 1)
		for ; first < end && 2*first < len(b.of); first++ {
			b.of[first], b.of[len(b.of)-1-first] = b.count, b.count+1
		}
	}
	return b
}

// solve returns the φ that is 0 at both ends, and has w·(2φ_k − φ_k−1 − φ_k+1) = byBand + floor.
func (b *bands) solve(byBand []float64, floor float64) []float64 {
	phi, last := make([]float64, len(b.of)), len(b.of)-1
	var slope float64
	for k := 1; k < last; k++ { // from a slope of 0
		slope -= (byBand[b.of[k]] + floor) / b.weight
		phi[k+1] = phi[k] + slope
	}
	missing := -phi[last] / float64(last)
	for k := range phi {
		phi[k] = max(phi[k]+float64(missing*float64(k)), 0)
	}
	return phi
}

// fit returns a φ for which J·φ should be at least |F|/scale, or nil if a negative source′ takes too much.
func (n *newton) fit() []float64 {
	b, r := n.s.bands, n.residual
	steps := float64(len(b.of) - 1)
	reach := steps * steps / 8 / b.weight // the peak of φ for a right side of 1
	loss := n.s.linear.mostNegative
	if !(loss*reach <= 0.5) {
		return nil
	}
	// With a floor, the peak is at most peak + floor·reach, and the floor must make up for loss times that.
	peak := slices.Max(b.solve(r.byBand, 0))
	floor := (float64(uniformShare*peak/reach) + float64(loss*peak) + r.noise/r.scale) / (1 - float64(loss*reach))
	return b.solve(r.byBand, floor)
}

// gainOfFitting returns how many times thinner a box the fitted profile should give than v, or 1 if it is not worth it.
func (n *newton) gainOfFitting(v *profile) float64 {
	if !v.replaceable {
		return 1
	}
	phi := n.fit()
	if phi == nil {
		return 1
	}
	gain := (n.residual.bound() / n.residual.scale) * (v.maxV / v.minJv) / slices.Max(phi)
	if !(gain >= leastGain) || n.s.prover.Layered(phi) == nil {
		return 1
	}
	return gain
}

// fitToBands returns the fitted profile, which must have a gain.
// Its minJv is as if the residual were the greatest everywhere.
func (n *newton) fitToBands() *profile {
	phi := n.fit()
	return &profile{Profile: n.s.prover.Layered(phi), maxV: slices.Max(phi), minJv: n.residual.bound() / n.residual.scale}
}
