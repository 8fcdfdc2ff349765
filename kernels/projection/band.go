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
	picked    []int32   // the slot of the vector that it has retired
	windows   []float64 // that vector's window
	multiples []float64 // of that vector, which each slot took
}

// BandBytes returns about how much memory the projection of a band matrix takes.
func BandBytes(a *matrix.Sparse) float64 {
	const double, scalarsPerRow = 8, 3 // the pivot, its column and its slot
	slots, width := bandShape(a)
	return double * float64(a.Order()) * float64(slots+width+scalarsPerRow)
}

func bandShape(a *matrix.Sparse) (slots, width int) { return a.Above + 1, a.Below + a.Above + 1 }

// NewBand projects a matrix on one rank. It takes Published and Halt from the
// options, and returns nil if it was halted.
func NewBand(a *matrix.Sparse, options Options) (*Band, until.Stop) {
	const rowsPerPoll = 1024
	n := a.Order()
	slots, width := bandShape(a)
	b := &Band{
		Pivots: Pivots{make([]int, n), make([]float64, n)}, a: a, slots: slots, width: width,
		picked: make([]int32, n), windows: make([]float64, n*width), multiples: make([]float64, n*slots),
	}
	// By slot: the window of a live vector v_k, and its k.
	live, names := make([]float64, slots*width), make([]int, slots)
	for slot := range min(slots, n) {
		live[slot*width+slot], names[slot] = 1, slot
	}
	for i := range n {
		if options.Halt != nil && i%rowsPerPoll == 0 {
			if stop := options.Halt(i); stop != until.Running {
				return nil, stop
			}
		}
		b.step(i, live, names, options.Published)
	}
	return b, until.Met
}

// step takes the row a = a_i:
//
//	pick v, with the pivot c = a·v;   v_k ← v_k − v·(a·v_k)/c;   put the next unit vector in v's slot.
func (b *Band) step(i int, live []float64, names []int, published bool) {
	slots, width := b.slots, b.width

	// The products a·v_k, and the greatest of them.
	products, picked := b.multiples[i*slots:][:slots], i%slots
	for slot := range slots {
		products[slot] = b.dot(i, live[slot*width:])
	}
	for slot, product := range products {
		if !published && math.Abs(product) > math.Abs(products[picked]) {
			picked = slot
		}
	}

	// Retire v.
	pivot, v := products[picked], b.windows[i*width:][:width]
	copy(v, live[picked*width:])
	b.picked[i], b.Columns[i], b.Values[i] = int32(picked), names[picked], pivot
	products[picked] = 0
	if pivot == 0 {
		b.Columns[i] = tiled.None
		clear(products)
	}

	// Move the others along it. The window moves on: its oldest place becomes that of the next component.
	next := i + slots
	for slot := range products {
		if products[slot] != 0 {
			products[slot] /= -pivot
			floats.AddScaled(live[slot*width:][:width], products[slot], v)
		}
		live[slot*width+next%width] = 0
	}
	clear(live[picked*width:][:width])
	if next < len(b.Values) {
		live[picked*width+next%width], names[picked] = 1, next
	}
}

// dot multiplies row i by the vector that has this window.
func (b *Band) dot(i int, window []float64) (sum float64) {
	row := b.a.Row(i)
	for k, column := range row.Columns {
		sum += row.Values[k] * window[uint32(column)%uint32(b.width)]
	}
	return sum
}

// Solve returns the x with A·x = rhs.
func (b *Band) Solve(rhs []float64) []float64 {
	// x ← x + v·(b − a·x)/c for each row, on a window of x, to find the length of each step.
	steps, window := make([]float64, len(rhs)), make([]float64, b.width)
	for i, pivot := range b.Values {
		if pivot != 0 {
			steps[i] = (rhs[i] - b.dot(i, window)) / pivot
			floats.AddScaled(window, steps[i], b.windows[i*b.width:][:b.width])
		}
		window[(i+b.slots)%b.width] = 0
	}

	// Back substitution. The vector with its 1 in component k enters x by its own step, and
	// through the multiples of it that later vectors took. That coefficient is x_k.
	x, coefficients := make([]float64, len(rhs)), make([]float64, b.slots)
	for i := len(rhs) - 1; i >= 0; i-- {
		slot := b.picked[i]
		coefficients[slot] = 0
		if k := b.Columns[i]; k != tiled.None {
			x[k] = steps[i] + floats.Dot(coefficients, b.multiples[i*b.slots:][:b.slots])
			coefficients[slot] = x[k]
		}
	}
	return x
}
