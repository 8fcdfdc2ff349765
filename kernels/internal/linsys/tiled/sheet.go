package tiled

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/partition"
)

// The shape of a tile, which fits into the L1 cache. Depth rows are a chunk,
// and Width columns a strip.
const (
	Depth = 96
	Width = vector.StripWidth
	Size  = Depth * Width
)

// Owner returns the rank that has the column of that name. The ranks take strips in turn (block-cyclic).
func Owner(name, ranks int) int { return name / Width % ranks }

// CountOwned counts the names in a range whose columns a rank has.
func CountOwned(names partition.Range, rank, ranks int) (count int) {
	for name := names.Lo; name < names.Hi; name++ {
		if Owner(name, ranks) == rank {
			count++
		}
	}
	return count
}

// A Panel is one chunk of some columns, as a tile for each strip.
type Panel [][]float64

// NewPanel returns zeros for so many columns.
func NewPanel(columns int) Panel {
	p := make(Panel, (columns+Width-1)/Width)
	for strip := range p {
		p[strip] = vector.Make[float64](Size)
	}
	return p
}

// At returns the place of an entry.
func (p Panel) At(row, position int) *float64 { return &p[position/Width][row*Width+position%Width] }

// Column returns a tile from the top of a column on. Its entries are Width apart.
func (p Panel) Column(position int) []float64 { return p[position/Width][position%Width:] }

// SetSquares sets a row's entry in each column k to byName[names[k]], or 0 for the name None, in squares
// that stand side by side.
func SetSquares(squares [][]float64, row int, names []int, byName []float64) {
	for chunk, square := range squares {
		out, names := square[row*Depth:][:Depth], names[chunk*Depth:min((chunk+1)*Depth, len(names))]
		for k, name := range names {
			if name == None {
				out[k] = 0
			} else {
				out[k] = byName[name]
			}
		}
		clear(out[len(names):])
	}
}

// A Sheet is a rank's columns of a matrix. The rest of its last strip is zero.
type Sheet struct {
	Chunks    []Panel
	Names     []int // by position
	positions map[int]int
	spare     [][]float64 // tiles that have fallen free
}

// Position returns that of a column, or -1.
func (s *Sheet) Position(name int) int {
	if position, ok := s.positions[name]; ok {
		return position
	}
	return -1
}

// Strips returns how many the columns take.
func (s *Sheet) Strips() int { return (len(s.Names) + Width - 1) / Width }

func (s *Sheet) newTile() []float64 {
	if len(s.spare) == 0 {
		return vector.Make[float64](Size)
	}
	tile := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	clear(tile)
	return tile
}

// Add appends a column of zeros.
func (s *Sheet) Add(name int) {
	if s.positions == nil {
		s.positions = map[int]int{}
	}
	s.positions[name] = len(s.Names)
	s.Names = append(s.Names, name)
	for i, chunk := range s.Chunks {
		if len(chunk) < s.Strips() {
			s.Chunks[i] = append(chunk, s.newTile())
		}
	}
}

// Grow appends a chunk of zeros, and returns it.
func (s *Sheet) Grow() Panel {
	chunk := make(Panel, s.Strips())
	for strip := range chunk {
		chunk[strip] = s.newTile()
	}
	s.Chunks = append(s.Chunks, chunk)
	return chunk
}

// Multiply adds to a panel the product of a matrix and the first chunks. The
// matrix has a square, row by row, for each of those.
func (s *Sheet) Multiply(into Panel, squares [][]float64) {
	s.walk(len(squares), func(chunk, strip int, tile, next []float64) {
		vector.Product(into[strip], squares[chunk], Depth, tile, next)
	})
}

// walk visits tiles so that a square, and the panel's tiles for a group of
// strips, stay in the L2 cache. The visit is also given the next tile, to prefetch.
func (s *Sheet) walk(chunks int, visit func(chunk, strip int, tile, next []float64)) {
	const group = 20 // strips
	for first := 0; first < s.Strips(); first += group {
		end := min(first+group, s.Strips())
		for chunk := range chunks {
			for strip := first; strip < end; strip++ {
				next := s.Chunks[(chunk+1)%chunks][first]
				if strip+1 < end {
					next = s.Chunks[chunk][strip+1]
				}
				visit(chunk, strip, s.Chunks[chunk][strip], next)
			}
		}
	}
}

// None stands for a column of zeros.
const None = -1

// Squares are blocks of Depth × Depth entries, row by row: the left factor of Multiply or Update.
// They keep their memory from one use to the next.
type Squares struct {
	all     [][]float64
	message []float64
}

// First returns so many, with whatever they held.
func (q *Squares) First(count int) [][]float64 {
	for len(q.all) < count {
		q.all = append(q.all, vector.Make[float64](Depth*Depth))
	}
	return q.all[:count]
}
