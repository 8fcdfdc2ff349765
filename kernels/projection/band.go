package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
)

// A Band is the projection of a band matrix, from which solutions follow in linear time.
//
// Row i can only meet the vectors up to v_(i+Above), so Above + 1 are live, each
// in a slot. Of their entries, only a window as wide as the band matters; entry j
// has the place j modulo that width. The rest of x follows at the end, from the
// multiples that the vectors took of each other.
type Band struct {
	Pivots
	a            *matrix.Sparse
	slots, width int
	// By row:
	picked    []int32   // the slot
	windows   []float64 // of the retired vector
	multiples []float64 // of it, that each slot took
}

// BandBytes returns about how much memory the projection of a band matrix takes.
func BandBytes(a *matrix.Sparse) float64 {
	return 8 * float64(a.Order()) * float64(a.Below+2*a.Above+5)
}

// NewBand projects a matrix on one rank. It takes Published and Halt from the
// options, and returns nil if it was halted.
func NewBand(a *matrix.Sparse, options Options) (*Band, until.Stop) {
	n, slots, width := a.Order(), a.Above+1, a.Below+a.Above+1
	b := &Band{
		Pivots: Pivots{make([]int, n), make([]float64, n)}, a: a, slots: slots, width: width,
		picked: make([]int32, n), windows: make([]float64, n*width), multiples: make([]float64, n*slots),
	}
	live, names := make([]float64, slots*width), make([]int, slots)
	for slot := range min(slots, n) {
		live[slot*width+slot], names[slot] = 1, slot
	}
	for i := range n {
		if options.Halt != nil && i%1024 == 0 {
			if stop := options.Halt(i); stop != until.Running {
				return nil, stop
			}
		}
		products, picked := b.multiples[i*slots:][:slots], i%slots
		for slot := range slots {
			products[slot] = b.dot(i, live[slot*width:])
		}
		for slot, product := range products {
			if !options.Published && math.Abs(product) > math.Abs(products[picked]) {
				picked = slot
			}
		}
		pivot, v := products[picked], b.windows[i*width:][:width]
		b.picked[i], b.Columns[i], b.Values[i], products[picked] = int32(picked), names[picked], pivot, 0
		if copy(v, live[picked*width:]); pivot == 0 {
			b.Columns[i] = tiled.None
			clear(products)
		}
		next := i + slots
		for slot := range products {
			if products[slot] != 0 {
				products[slot] /= -pivot
				floats.AddScaled(live[slot*width:][:width], products[slot], v)
			}
			live[slot*width+next%width] = 0
		}
		if clear(live[picked*width:][:width]); next < n {
			live[picked*width+next%width], names[picked] = 1, next
		}
	}
	return b, until.Met
}

func (b *Band) dot(i int, window []float64) (sum float64) {
	row := b.a.Row(i)
	for k, column := range row.Columns {
		sum += row.Values[k] * window[uint32(column)%uint32(b.width)]
	}
	return sum
}

// Solve returns the x with A·x = rhs.
func (b *Band) Solve(rhs []float64) []float64 {
	steps, window := make([]float64, len(rhs)), make([]float64, b.width)
	for i, pivot := range b.Values {
		if pivot != 0 {
			steps[i] = (rhs[i] - b.dot(i, window)) / pivot
			floats.AddScaled(window, steps[i], b.windows[i*b.width:][:b.width])
		}
		window[(i+b.slots)%b.width] = 0
	}
	// Going back, each slot has the share of x that its vector will have had.
	x, shares := make([]float64, len(rhs)), make([]float64, b.slots)
	for i := len(rhs) - 1; i >= 0; i-- {
		if shares[b.picked[i]] = 0; b.Columns[i] != tiled.None {
			share := steps[i] + floats.Dot(shares, b.multiples[i*b.slots:][:b.slots])
			shares[b.picked[i]], x[b.Columns[i]] = share, share
		}
	}
	return x
}
