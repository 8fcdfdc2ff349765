package multigrid

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// cubicNodes is the number of coarse points along an axis from which a fine one is interpolated.
const cubicNodes = 4

// A cubic gives a fine point's value as Σ weights[m]·value(first + m), over the nearest coarse points.
type cubic struct {
	first   int
	weights [cubicNodes]float64
}

// newCubic returns Lagrange's weights, Π (t − j)/(m − j) over j ≠ m, for the point that is t coarse steps from the first.
func newCubic(index, fineSteps, coarseSteps int) cubic {
	c := cubic{first: min(max(index*coarseSteps/fineSteps-1, 0), coarseSteps+1-cubicNodes)}
	t := float64(index*coarseSteps-c.first*fineSteps) / float64(fineSteps)
	for m := range c.weights {
		c.weights[m] = 1
		for j := range cubicNodes {
			if j != m {
				c.weights[m] *= (t - float64(j)) / float64(m-j)
			}
		}
	}
	return c
}

// A cubicProlongation carries a smooth function from a coarser grid of two or three dimensions
// over to a slab. Multilinear interpolation leaves a residual of order 1, and this one of order H².
// It interpolates whole coarse layers to the fine points, and then combines four of those at a time.
type cubicProlongation struct {
	fine   *certify.Prover
	coarse *slab.Slab // the whole coarse grid
	values []float64  // on that

	alongX []cubic     // for each fine point of a row
	line   []float64   // one coarse row, in order
	rows   [][]float64 // those of one coarse layer, at the fine points along x
	layers [cubicNodes]cachedRow
	zeros  []float64
}

// suitsCubics reports whether a coarse grid has enough points for them.
func suitsCubics(coarse *grid.System) bool {
	for _, points := range coarse.Points[:coarse.Dim] {
		if points.Len() < cubicNodes {
			return false
		}
	}
	return coarse.Dim > 1
}

func prolongCubically(fine *certify.Prover, coarse *slab.Slab, values []float64) []float64 {
	result, last := vector.Make[float64](fine.Len()), fine.Dim-1
	if fine.Own.Len() == 0 {
		return result
	}
	box, layerSize := fine.Grid(), fine.Len()/fine.Window[last].Len()
	p := &cubicProlongation{
		fine: fine, coarse: coarse, values: values,
		line: make([]float64, coarse.Points[0].Hi), zeros: make([]float64, 2*fine.Rows.Half),
	}
	for i := box[0].Lo; i < box[0].Hi; i++ {
		p.alongX = append(p.alongX, p.cubic(0, i))
	}
	for i := range p.layers {
		p.layers[i] = cachedRow{-1, vector.Make[float64](layerSize)}
	}
	for k := box[last].Lo; k < box[last].Hi; k++ {
		dst, across := result[(k-fine.Window[last].Lo)*layerSize:][:layerSize], p.cubic(last, k)
		var layers [cubicNodes][]float64
		for m := range layers {
			layers[m] = p.layer(across.first + m)
		}
		p.combine(dst, across, layers[:])
	}
	return result
}

func (p *cubicProlongation) cubic(axis, index int) cubic {
	return newCubic(index, p.fine.Points[axis].Hi-1, p.coarse.Points[axis].Hi-1)
}

// combine stores Σ weights[m]·terms[m], a row at a time.
func (p *cubicProlongation) combine(dst []float64, c cubic, terms [][]float64) {
	for at, w := 0, c.weights; at < len(dst); at += len(p.zeros) {
		approx.AddMultiples4(dst[at:][:len(p.zeros)], p.zeros,
			w[0], terms[0][at:], w[1], terms[1][at:], w[2], terms[2][at:], w[3], terms[3][at:])
	}
}

// layer returns a coarse layer at the fine points of a layer. It lasts until the one that is four further is taken.
func (p *cubicProlongation) layer(k int) []float64 {
	slot := &p.layers[k%cubicNodes]
	switch {
	case slot.layer == k:
	case p.fine.Dim == 2:
		p.interpolateRow(slot.values, grid.Point{0, k, 0})
	default:
		p.interpolatePlane(slot.values, k)
	}
	slot.layer = k
	return slot.values
}

func (p *cubicProlongation) interpolatePlane(dst []float64, k int) {
	rowSize := len(p.zeros)
	for j := range p.coarse.Points[1].Hi {
		if j == len(p.rows) {
			p.rows = append(p.rows, vector.Make[float64](rowSize))
		}
		p.interpolateRow(p.rows[j], grid.Point{0, j, k})
	}
	rows := p.fine.Grid()[1]
	for j := rows.Lo; j < rows.Hi; j++ {
		c := p.cubic(1, j)
		p.combine(dst[(j-p.fine.Window[1].Lo)*rowSize:][:rowSize], c, p.rows[c.first:])
	}
}

// interpolateRow stores the coarse row that starts at a point, at the fine points along x.
func (p *cubicProlongation) interpolateRow(dst []float64, start grid.Point) {
	slab.Gather(p.coarse, p.values, start, p.line)
	skipped, half := p.fine.Grid()[0].Lo-p.fine.Window[0].Lo, p.fine.Rows.Half
	for i := range p.alongX {
		w, v := &p.alongX[i].weights, p.line[p.alongX[i].first:][:cubicNodes]
		// The conversions keep the products from being fused, which not every processor would do.
		sum := float64(w[0]*v[0]) + float64(w[1]*v[1]) + float64(w[2]*v[2]) + float64(w[3]*v[3])
		dst[layout.EvenOdd(skipped+i, half)] = sum
	}
}
