package adapt

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
)

const (
	safety = 1.5 // the factor on a bound of the residual
	// No source is less than a part of its neighbour's. The lean one gives narrower bounds, so it is tried first,
	// unless there are singular corners.
	leanSpread, safeSpread = 0.2, 0.4
	// A barrier has a residual of its own. So each source is at least these parts of the terms that cancel in its
	// equation, of the entries that are rounded there, and of what its face or its cell has.
	ofDifferences = 0.01
	ofEntries     = 1e-14
	ofNeighbour   = 0.01
	ofFace        = 1.0
	// leastSource is far above what the proof allows for underflow.
	leastSource = 1e-280
)

func clone(s collocate.PerCell) collocate.PerCell {
	copied := make(collocate.PerCell, len(s))
	for piece := range s {
		copied[piece] = slices.Clone(s[piece])
	}
	return copied
}

// spreadOut raises the sources of one piece along each axis in turn.
func spreadOut(sources []float64, shape collocate.Shape, spread float64) {
	for axis, n := range shape {
		stride := shape.Stride(axis)
		for first := 0; first < len(sources) && n > 1; first += n * stride {
			slab := sources[first:][:n*stride]
			for i := stride; i < len(slab); i++ {
				slab[i] = max(slab[i], spread*slab[i-stride])
			}
			for i := len(slab) - stride - 1; i >= 0; i-- {
				slab[i] = max(slab[i], spread*slab[i+stride])
			}
		}
	}
}

// sources returns those of a barrier, from what each cell needs.
func (a *attempt) sources() collocate.Sources {
	barrier, patches := a.sides[0].barrier, len(a.scheme.Layout.Patches)
	sources := clone(a.needs.Cells)
	even := func() {
		for piece := patches; piece < len(sources); piece++ {
			barrier.EachAlong(piece, func(cell, patch, inside int, mass float64) {
				if mass > 0 {
					sources[piece][cell] = max(sources[piece][cell], ofNeighbour*mass*sources[patch][inside])
					sources[patch][inside] = max(sources[patch][inside], ofFace*sources[piece][cell]/mass)
				}
			})
		}
		for piece := range sources {
			spreadOut(sources[piece], a.scheme.Cells(piece), a.spread)
		}
	}
	even()
	w := barrier.Estimate(collocate.Sources{Cells: sources, Corners: a.needs.Corners})
	floats.AddConst(a.level, w)
	differences, entries := barrier.Terms(w)
	for corner := range barrier.Corners {
		barrier.EachNear(corner, func(piece, cell int, _ float64) { differences[piece][cell] = 0 })
	}
	for piece := range sources {
		for cell := range sources[piece] {
			least := a.rounding * entries[piece][cell]
			if piece < patches {
				least += a.differences * differences[piece][cell]
			}
			if least > sources[piece][cell] {
				sources[piece][cell] = least
			}
		}
	}
	even()
	if a.level > 0 {
		for piece, unit := range barrier.OfConstant() {
			floats.AddScaled(sources[piece], a.level, unit)
		}
	}
	return collocate.Sources{Cells: sources, Corners: slices.Clone(a.needs.Corners)}
}

// absorb sets what is wanted in the zones of the corners to 0, and returns the multiples of their sources that supply it.
func absorb(barrier *collocate.Barrier, wanted collocate.PerCell) []float64 {
	strengths := make([]float64, len(barrier.Corners))
	for corner := range strengths {
		barrier.EachNear(corner, func(piece, cell int, source float64) {
			if source > 0 {
				strengths[corner] = max(strengths[corner], wanted[piece][cell]/source)
				wanted[piece][cell] = 0
			}
		})
	}
	return strengths
}
