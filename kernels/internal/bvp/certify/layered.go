package certify

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/interval"
)

// A layered profile has one value φ_k on all of layer k, its Dirichlet points included. With
// constant weights, and w for that across the layers, the other axes add nothing to
//
//	A·v = w·((φ_k − φ_k−1) + (φ_k − φ_k+1)).
type layered struct{ values, applied byLayer }

// byLayer spreads a number for each layer over chunks.
type byLayer struct {
	prover  *Prover
	numbers []float64
	buffer  []float64
	layer   int // whose number fills all of the buffer, or noLayer
}

const noLayer = -1

func (p *Prover) byLayer(numbers []float64) byLayer {
	return byLayer{prover: p, numbers: numbers, buffer: make([]float64, layout.ChunkSize), layer: noLayer}
}

// chunk lasts until the next call.
func (b *byLayer) chunk(first, n int) []float64 {
	switch layer := b.prover.LayerOf(first); {
	case b.prover.LayerOf(first+n-1) != layer:
		b.layer = noLayer
		for i := range n {
			b.buffer[i] = b.numbers[b.prover.LayerOf(first+i)]
		}
	case layer != b.layer:
		b.layer = layer
		vector.Fill(b.buffer, b.numbers[layer])
	}
	return b.buffer
}

// LayerOf returns the layer of a position, in two or three dimensions.
func (p *Prover) LayerOf(at int) int {
	layers := p.Window[p.Dim-1]
	return layers.Lo + at/(p.Len()/layers.Len())
}

// Layered returns the profile that has a value for each layer of the grid, the first and the last too.
// All ranks must pass the same. It returns nil unless those are finite and not
// negative, the weights constant and symmetric, and the dimensions two or three.
func (p *Prover) Layered(phi []float64) *Profile {
	across := p.Dim - 1
	unfit := func(x float64) bool { return !(x >= 0 && x <= math.MaxFloat64) }
	if !p.Facts.Constant || !p.Facts.Symmetric || across == 0 {
		return nil
	}
	if len(phi) != p.Points[across].Len() || slices.ContainsFunc(phi, unfit) {
		return nil
	}
	applied := make([]float64, len(phi))
	for k := max(p.Own.Lo, 1); k < p.Own.Hi; k++ {
		here, before, after := interval.Point(phi[k]), interval.Point(phi[k-1]), interval.Point(phi[k+1])
		applied[k] = p.Weights[across].Value.Mul(here.Sub(before).Add(here.Sub(after))).Lo
	}
	return &Profile{layered: &layered{values: p.byLayer(slices.Clone(phi)), applied: p.byLayer(applied)}}
}
