package vcycle

import (
	"unsafe"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// A Pool has the memory of one Solver at a time. Where the weights change with each Newton step,
// a new Solver takes over that of the last; the garbage collector would let it grow severalfold.
type Pool struct {
	free map[int][][]float32 // by length
	used map[*float32][]float32
	band []float64 // of the coarsest level
}

// reclaim takes back all that was given out.
func (p *Pool) reclaim() {
	if p.free == nil {
		p.free, p.used = map[int][][]float32{}, map[*float32][]float32{}
	}
	for _, block := range p.used {
		p.takeBack(block)
	}
}

func (p *Pool) takeBack(block []float32) {
	if start := unsafe.SliceData(block); p.used[start] != nil {
		delete(p.used, start)
		p.free[len(block)] = append(p.free[len(block)], block)
	}
}

// release takes back the rows of weights that are no longer needed.
func (p *Pool) release(w *weights) {
	if p == nil {
		return
	}
	for _, f := range w.fields() {
		for _, start := range f.starts {
			if start != nil {
				p.takeBack(unsafe.Slice(start, len(f.zeros)))
			}
		}
	}
}

// zeros returns n of them. A nil pool keeps nothing.
func (p *Pool) zeros(n int) (block []float32) {
	if p == nil {
		return vector.Make[float32](n)
	}
	if last := len(p.free[n]) - 1; last >= 0 {
		block, p.free[n] = p.free[n][last], p.free[n][:last]
		clear(block)
	} else {
		block = vector.Make[float32](n)
	}
	p.used[unsafe.SliceData(block)] = block
	return block
}

// bandOf returns room for n entries, with whatever they held.
func (p *Pool) bandOf(n int) []float64 {
	if p == nil {
		return make([]float64, n)
	}
	if len(p.band) != n {
		p.band = make([]float64, n)
	}
	return p.band
}
