package tiled

import (
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// CopyColumn copies one as Column returns it.
func CopyColumn(to, from []float64) {
	for at := 0; at < Size; at += Width {
		to[at] = from[at]
	}
}

// SetRow sets a row's entry in each column k to byName[names[k]].
func (p Panel) SetRow(row int, names []int, byName []float64) {
	for strip, tile := range p {
		out := tile[row*Width:][:Width]
		names := names[strip*Width : min((strip+1)*Width, len(names))]
		for i, name := range names {
			out[i] = byName[name]
		}
		clear(out[len(names):])
	}
}

// Remove takes out those of the named columns that are here. The last ones fill the gaps.
func (s *Sheet) Remove(names []int) {
	var gaps []int
	for _, name := range names {
		if position := s.Position(name); position >= 0 {
			gaps = append(gaps, position)
			delete(s.positions, name)
		}
	}
	slices.Sort(gaps)
	slices.Reverse(gaps)
	last := len(s.Names) - 1
	for i, gap := range gaps {
		s.Names[gap] = s.Names[last-i]
		if gap < last-i {
			s.positions[s.Names[gap]] = gap
		}
	}
	s.Names = s.Names[:len(s.Names)-len(gaps)]
	for at, chunk := range s.Chunks {
		for i, gap := range gaps {
			CopyColumn(chunk.Column(gap), chunk.Column(last-i))
		}
		if used := len(s.Names) % Width; used > 0 {
			for row := range Depth {
				clear(chunk[s.Strips()-1][row*Width:][used:Width])
			}
		}
		s.spare = append(s.spare, chunk[s.Strips():]...)
		s.Chunks[at] = chunk[:s.Strips()]
	}
}

// Update adds to the first chunks the product of a matrix, given as for Multiply, and a panel.
func (s *Sheet) Update(squares [][]float64, by Panel) {
	s.walk(len(squares), func(chunk, strip int, tile, next []float64) {
		vector.Product(tile, squares[chunk], Depth, by[strip], next)
	})
}
