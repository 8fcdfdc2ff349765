package collocate

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A Shape has the lengths of an array along three axes. The first varies fastest.
type Shape [3]int

// Len returns the number of entries.
func (s Shape) Len() int { return s[0] * s[1] * s[2] }

// Stride returns the distance between neighbours along an axis.
func (s Shape) Stride(axis int) int { return [3]int{1, s[0], s[0] * s[1]}[axis] }

// Offset returns where the entry with some indices is.
func (s Shape) Offset(index [3]int) int { return (index[2]*s[1]+index[1])*s[0] + index[0] }

// Each visits the entries in order.
func (s Shape) Each(visit func(offset int, index [3]int)) {
	offset := 0
	for k := range s[2] {
		for j := range s[1] {
			for i := range s[0] {
				visit(offset, [3]int{i, j, k})
				offset++
			}
		}
	}
}

// With returns the shape with another length along one axis.
func (s Shape) With(axis, length int) Shape {
	s[axis] = length
	return s
}

// A band is a matrix with one run of entries in each row.
type band []bandRow

type bandRow struct {
	first   int // column
	entries [spline.Degree + 1]float64
}

// multiply applies the band along an axis of src.
func (b band) multiply(dst, src []float64, shape Shape, axis int) {
	inner, n := shape.Stride(axis), shape[axis]
	for outer := range shape.Len() / (inner * n) {
		from, to := src[outer*inner*n:][:inner*n], dst[outer*inner*len(b):][:inner*len(b)]
		if inner == 1 {
			b.multiplyLine(to, from)
			continue
		}
		clear(to)
		for i := range b {
			w, a, row := &b[i].entries, from[b[i].first*inner:], to[i*inner:][:inner]
			approx.AddMultiples4(row, row, w[0], a, w[1], a[inner:], w[2], a[2*inner:], w[3], a[3*inner:])
			approx.AddMultiples4(row, row, w[4], a[4*inner:], w[5], a[5*inner:], w[6], a[6*inner:], w[7], a[7*inner:])
		}
	}
}

func (b band) multiplyLine(dst, src []float64) {
	for i := range b {
		w, a := &b[i].entries, (*[spline.Degree + 1]float64)(src[b[i].first:])
		dst[i] = (w[0]*a[0] + w[1]*a[1]) + (w[2]*a[2] + w[3]*a[3]) + ((w[4]*a[4] + w[5]*a[5]) + (w[6]*a[6] + w[7]*a[7]))
	}
}

// factors are those of a square band, L·U. Each row keeps its run, with the inverse of the pivot on the diagonal.
type factors band

// factorise needs no pivoting, since a matrix of B-splines is totally positive (de Boor and Pinkus).
func factorise(b band) factors {
	f := append(factors(nil), b...)
	for i := range f {
		row := &f[i]
		for j := row.first; j < i; j++ {
			above := &f[j]
			multiplier := row.entries[j-row.first] * above.entries[j-above.first]
			row.entries[j-row.first] = multiplier
			for k := j + 1; k <= above.first+spline.Degree; k++ {
				row.entries[k-row.first] -= multiplier * above.entries[k-above.first]
			}
		}
		row.entries[i-row.first] = 1 / row.entries[i-row.first]
	}
	return f
}

// solve applies the inverse along an axis, in place.
func (f factors) solve(x []float64, shape Shape, axis int) {
	inner, n := shape.Stride(axis), len(f)
	for outer := range shape.Len() / (inner * n) {
		slab := x[outer*inner*n:][:inner*n]
		if inner == 1 {
			f.solveLine(slab)
			continue
		}
		for i := range f {
			f[i].subtract(slab, inner, i, f[i].first, i)
		}
		for i := n - 1; i >= 0; i-- {
			f[i].subtract(slab, inner, i, i+1, f[i].first+spline.Degree+1)
			floats.Scale(f[i].entries[i-f[i].first], slab[i*inner:][:inner])
		}
	}
}

// subtract takes the multiples of some rows of a slab from its row i.
func (r *bandRow) subtract(slab []float64, inner, i, from, to int) {
	row := slab[i*inner:][:inner]
	for ; from < to; from += 4 {
		var c [4]float64
		a := [4][]float64{row, row, row, row}
		for k := range min(4, to-from) {
			c[k], a[k] = -r.entries[from+k-r.first], slab[(from+k)*inner:]
		}
		approx.AddMultiples4(row, row, c[0], a[0], c[1], a[1], c[2], a[2], c[3], a[3])
	}
}

func (f factors) solveLine(x []float64) {
	for i := range f {
		row, sum := &f[i], x[i]
		for j, known := range x[row.first:i] {
			sum -= row.entries[j] * known
		}
		x[i] = sum
	}
	for i := len(f) - 1; i >= 0; i-- {
		row, sum := &f[i], x[i]
		for j := spline.Degree; j > i-row.first; j-- {
			sum -= row.entries[j] * x[row.first+j]
		}
		x[i] = sum * row.entries[i-row.first]
	}
}

// difference stores factor_i·(src_i₊₁ − src_i) along an axis, and 0 in the last layer. The two may be one array.
func difference(dst, src []float64, shape Shape, axis int, factor []float64) {
	inner, n := shape.Stride(axis), shape[axis]
	for first := 0; first < shape.Len(); first += inner * n {
		from, to := src[first:][:inner*n], dst[first:][:inner*n]
		if inner == 1 {
			for i, c := range factor[:n-1] {
				to[i] = c * (from[i+1] - from[i])
			}
		}
		for i := 0; i < n-1 && inner > 1; i++ {
			row, here, next, c := to[i*inner:][:inner], from[i*inner:][:inner], from[(i+1)*inner:][:inner], factor[i]
			for k := range row {
				row[k] = c * (next[k] - here[k])
			}
		}
		clear(to[(n-1)*inner:])
	}
}
