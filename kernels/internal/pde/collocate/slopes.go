package collocate

import (
	"math"
	"slices"
)

// Layers returns, for each end of each segment of each axis, the thickness of the thinnest boundary layer that
// a flow makes there: k/b for the outward velocity b, or +Inf where nothing flows out.
func (state *State) Layers() [][][2]float64 {
	s := state.scheme
	layers := make([][][2]float64, len(s.lines))
	for axis, lines := range s.lines {
		layers[axis] = slices.Repeat([][2]float64{{math.Inf(1), math.Inf(1)}}, len(lines))
	}
	for index, p := range s.pieces[:len(s.blocks)] {
		var slopes derivatives
		for j, v := range p.sources {
			_, axis, order := p.meaning(v)
			slopes[axis][order] = state.terms[index].slopes[j]
		}
		for axis := range layers {
			ends := &layers[axis][s.Layout.Patches[index].Segment[axis]]
			p.shape.Each(func(point int, at [3]int) {
				end := min(at[axis], 1)
				if k := -slopes[axis][2][point]; k > 0 && at[axis] == end*(p.shape[axis]-1) && slopes[axis][1] != nil {
					outflow := slopes[axis][1][point] * float64(2*end-1)
					if outflow > 0 {
						ends[end] = min(ends[end], k/outflow)
					}
				}
			})
		}
	}
	return layers
}

// LeastPositiveSlope returns that of ∂f/∂u, or +Inf if there is none.
func (state *State) LeastPositiveSlope() float64 {
	least := math.Inf(1)
	for _, t := range state.terms[:len(state.scheme.blocks)] {
		for _, slope := range t.slopes[0] {
			if slope > 0 {
				least = min(least, slope)
			}
		}
	}
	return least
}
