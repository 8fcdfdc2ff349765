package vcycle

import (
	"unsafe"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/partition"
)

// lanes is the number of float32 in the widest vector.
const lanes = 2 * vector.Lanes

// A shape is the size of a grid: points along x, rows in a layer, and layers.
// Each count includes a ring of points that are no unknowns, except that in two
// dimensions a layer is a single row. A row holds its even points, then its odd.
type shape [3]int

// The axes.
const (
	alongRow = iota
	acrossRows
	AcrossLayers
)

func (s shape) flat() bool { return s[acrossRows] == 1 }

func (s shape) isLine() bool { return s.unknowns() == s.inner(alongRow).Len() }

// half is the distance from a row's even points to its odd ones.
func (s shape) half() int { return vector.RoundUp(s[alongRow]/2+1, lanes) }

// used is how much of a half can hold unknowns, in whole vectors.
func (s shape) used() int { return vector.RoundUp(s[alongRow]/2, lanes) }

func (s shape) rowSize() int { return 2 * s.half() }

func (s shape) layerSize() int { return s.rowSize() * s[acrossRows] }

// at returns where in its row a point is.
func (s shape) at(i int) int { return layout.EvenOdd(i, s.half()) }

// inner returns the indices along an axis that can be unknowns.
func (s shape) inner(axis int) partition.Range {
	if s[axis] == 1 {
		return partition.Range{Hi: 1}
	}
	return partition.Range{Lo: 1, Hi: s[axis] - 1}
}

func (s shape) unknowns() int { return s.inner(0).Len() * s.inner(1).Len() * s.inner(2).Len() }

// halved returns the shape that keeps the even indices along an axis, and ends
// in a ring again.
func (s shape) halved(axis int) shape {
	s[axis] = s[axis]/2 + 1
	return s
}

// An array holds a number for each point of some layers.
type array struct {
	Data           []float32
	first          int
	row, layerSize int
	pool           *Pool
}

func newArray(s shape, layers partition.Range, pool *Pool) *array {
	return &array{pool.zeros(layers.Len() * s.layerSize()), layers.Lo, s.rowSize(), s.layerSize(), pool}
}

func (a *array) offset(j, k int) int { return (k-a.first)*a.layerSize + j*a.row }

// from returns the numbers from the start of a row on.
func (a *array) from(j, k int) []float32 { return a.Data[a.offset(j, k):] }

func (a *array) layer(k int) []float32 { return a.from(0, k)[:a.layerSize] }

// A field holds a number for each point too, but rows that are alike share
// their memory. Constant coefficients then cost no memory and no bandwidth.
type field struct {
	// starts has the first number of each row, or nil, for the layers from first on. A rank
	// sets few layers of many, and a slice for each row would be larger than all else.
	starts []*float32
	first  int
	zeros  []float32 // the rows that were never set; all are as long
	rows   int       // in a layer
	origin int       // the position in a whole row at which these start
	pool   *Pool
}

func newField(s shape, pool *Pool) *field { return newFieldFrom(0, s, pool) }

// newFieldFrom returns one that leaves out the start of each row.
func newFieldFrom(origin int, s shape, pool *Pool) *field {
	return &field{zeros: pool.zeros(s.rowSize() + lanes - origin), rows: s[acrossRows], origin: origin, pool: pool}
}

func (f *field) row(j, k int) []float32 {
	at := (k-f.first)*f.rows + j
	if j < 0 || j >= f.rows || at < 0 || at >= len(f.starts) || f.starts[at] == nil {
		return f.zeros
	}
	return unsafe.Slice(f.starts[at], len(f.zeros))
}

// reserve makes room for the rows of some layers, and for as many beside them as a rank fetches from its neighbours.
func (f *field) reserve(layers partition.Range) {
	const fetched = 12
	held := partition.Range{Lo: f.first, Hi: f.first + len(f.starts)/f.rows}
	if layers.Len() == 0 || held.Hull(layers) == held {
		return
	}
	wanted := held.Hull(layers.Grow(fetched))
	starts := make([]*float32, wanted.Len()*f.rows)
	if held.Len() > 0 {
		copy(starts[(held.Lo-wanted.Lo)*f.rows:], f.starts)
	}
	f.starts, f.first = starts, wanted.Lo
}

// set takes zeros or a row from newRow, for a layer that is reserved.
func (f *field) set(j, k int, row []float32) { f.starts[(k-f.first)*f.rows+j] = &row[:len(f.zeros)][0] }

// newRow returns a row for set, with room for a vector to read past its end.
func (f *field) newRow() []float32 { return f.pool.zeros(len(f.zeros)) }

// like returns zeros for the same points.
func (a *array) like() *array {
	b := *a
	b.Data = a.pool.zeros(len(a.Data))
	return &b
}
