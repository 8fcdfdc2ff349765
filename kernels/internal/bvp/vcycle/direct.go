package vcycle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// directBelow is the size of a grid that is solved by Cholesky's method. It is
// still fine enough to see whether a system is nearly singular.
const directBelow = 400

// A matrix that is made definite is diagonally dominant by this fraction, and has no pivot below leastPivot.
const (
	dominance  = 1e-6
	leastPivot = 1e-30
)

// A direct method solves the coarsest level, on the ranks that have it.
type direct interface {
	// factor reports whether the system is positive definite. If not, it factors
	// one that is, so that the cycle still serves as a preconditioner.
	factor(l *level) (definite bool)
	solve(l *level)
}

// A numbering puts the points of a level in the order that gives the narrowest band.
type numbering struct {
	strides [3]int // between the numbers of neighbours
	n, band int
}

func newNumbering(s shape) numbering {
	axes := []int{0, 1, 2} // the longest goes last
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(s.inner(a).Len(), s.inner(b).Len()) })
	d := numbering{n: 1}
	for _, axis := range axes {
		d.strides[axis] = d.n
		d.n *= s.inner(axis).Len()
	}
	d.band = min(d.strides[axes[2]], d.n-1)
	return d
}

// banded is Cholesky's method on the band.
type banded struct {
	numbering
	matrix blas64.SymmetricBand
	lower  blas64.TriangularBand
	values []float64
}

func newDirect(l *level) direct {
	switch {
	case l.solved.Len() == 0:
		return &banded{}
	case l.isLine():
		return newLine(l)
	case !l.symmetric():
		return newLU(l)
	}
	d := &banded{numbering: newNumbering(l.shape)}
	d.matrix = blas64.SymmetricBand{Uplo: blas.Upper, N: d.n, K: d.band, Stride: d.band + 1}
	d.matrix.Data = make([]float64, d.n*(d.band+1))
	d.values = make([]float64, d.n)
	return d
}

// each visits the points inside the ring, with their numbers.
func (d numbering) each(l *level, visit func(number int, index [3]int)) {
	rows := l.inner(acrossRows)
	for k := l.solved.Lo; k < l.solved.Hi; k++ {
		for j := rows.Lo; j < rows.Hi; j++ {
			for i := 1; i < l.shape[alongRow]-1; i++ {
				visit((i-1)*d.strides[0]+(j-rows.Lo)*d.strides[1]+(k-1)*d.strides[2], [3]int{i, j, k})
			}
		}
	}
}

func (d *banded) factor(l *level) (definite bool) {
	if d.matrix.N == 0 {
		return true
	}
	d.assemble(l, false)
	if d.lower, definite = lapack64.Pbtrf(d.matrix); !definite {
		d.assemble(l, true)
		d.lower, _ = lapack64.Pbtrf(d.matrix)
	}
	return definite
}

func (d *banded) assemble(l *level, makeDefinite bool) {
	value := func(f *field, index [3]int) float64 { return float64(f.row(index[1], index[2])[l.at(index[0])]) }
	clear(d.matrix.Data)
	d.each(l, func(number int, p [3]int) {
		row := d.matrix.Data[number*d.matrix.Stride:]
		if value(l.unknown, p) == 0 {
			row[0] = 1
			return
		}
		own, sum := float64(l.c.from(p[1], p[2])[l.at(p[0])]), value(l.sink, p)
		for axis, faces := range l.faces {
			before, after := p, p
			before[axis]--
			after[axis]++
			sum += value(faces, before) + value(faces, p)
			if value(l.unknown, after) != 0 {
				row[d.strides[axis]] = -value(faces, p)
			}
		}
		row[0] = own + sum
		if makeDefinite {
			row[0] = math.Abs(own) + sum*(1+dominance) + leastPivot
		}
	})
}

func (d *banded) solve(l *level) {
	if d.matrix.N == 0 {
		return
	}
	d.solveBy(l, d.values, func() {
		lapack64.Pbtrs(d.lower, blas64.General{Rows: len(d.values), Cols: 1, Stride: 1, Data: d.values})
	})
}

// solveBy puts the right side in values, has that turned into the solution, and stores it.
func (d numbering) solveBy(l *level, values []float64, inPlace func()) {
	d.each(l, func(number int, p [3]int) {
		at := l.at(p[0])
		values[number] = float64(l.r.from(p[1], p[2])[at] * l.unknown.row(p[1], p[2])[at])
	})
	inPlace()
	d.each(l, func(number int, p [3]int) { l.e.from(p[1], p[2])[l.at(p[0])] = float32(values[number]) })
}
