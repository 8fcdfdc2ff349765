package matrixfile

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// A NotFinite is the error for a NaN or an infinity in a .npy file. Only a rank that reads its row gets it.
type NotFinite struct{ error }

// A stream is a .npy file of which a few rows are in memory.
type stream struct {
	*npy.File
	rows, columns int
	apart         bool // the entries of a row do not follow one another in the file
	held          partition.Range
	values        []float64
	checked       int // the rows above are known to be finite
}

func openStream(path string, shape shaper) (*stream, error) {
	file, err := npy.Open(path)
	if err != nil {
		return nil, err
	}
	sizes := append(slices.Clone(file.Shape), 1, 1)
	err = shape(sizes[0], sizes[1])
	if len(file.Shape) > 2 {
		err = fmt.Errorf("it has the shape %v; give an array of two dimensions", file.Shape)
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &stream{File: file, rows: sizes[0], columns: sizes[1], apart: file.Fortran}, nil
}

func readArray(path string, shape shaper) (*content, error) {
	s, err := openStream(path, shape)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	err = s.load(matrix.All(s))
	return &content{rows: s.rows, columns: s.columns, values: s.values}, err
}

func (s *stream) Order() int { return s.rows }

// Transposed reads the same open file. It checks no entries, so all rows must have been read once.
func (s *stream) Transposed() matrix.Matrix {
	return &stream{File: s.File, rows: s.columns, columns: s.rows, apart: !s.apart, checked: s.columns}
}

func (s *stream) Rows(rows partition.Range, visit func(int, matrix.Row)) error {
	for i := rows.Lo; i < rows.Hi; i++ {
		if !s.held.Has(i) {
			// Rows that lie together are read while they fit into a cache. Others take a
			// read for each column, so many are read at once.
			const cached, many = 1 << 15, 192
			end := min(i+max(cached/s.columns, 1), rows.Hi)
			if s.apart {
				end = min(i+many, s.rows)
			}
			if err := s.load(partition.Range{Lo: i, Hi: end}); err != nil {
				return err
			}
		}
		visit(i, matrix.Row{Values: s.values[(i-s.held.Lo)*s.columns:][:s.columns]})
	}
	return nil
}

func (s *stream) load(rows partition.Range) (err error) {
	s.held, s.values = partition.Range{}, slices.Grow(s.values[:0], rows.Len()*s.columns)[:rows.Len()*s.columns]
	if !s.apart {
		err = s.Values(s.values, rows.Lo*s.columns)
	} else {
		err = s.loadApart(rows)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; it has changed during the run", s.Name(), err)
	}
	if rows.Hi > s.checked && math.IsNaN(0*floats.Sum(s.values)) {
		if at := slices.IndexFunc(s.values, func(x float64) bool { return math.IsNaN(x - x) }); at >= 0 {
			return NotFinite{fmt.Errorf("%s: row %d, column %d is %v; give every entry a finite value",
				s.Name(), rows.Lo+at/s.columns+1, at%s.columns+1, s.values[at])}
		}
	}
	s.held = rows
	if rows.Lo <= s.checked {
		s.checked = max(s.checked, rows.Hi)
	}
	return nil
}

// loadApart transposes a few columns at a time, so that it writes whole cache lines.
func (s *stream) loadApart(rows partition.Range) error {
	const together = 8
	runs := make([]float64, together*rows.Len())
	for first := 0; first < s.columns; first += together {
		count := min(together, s.columns-first)
		for k := range count {
			if err := s.Values(runs[k*rows.Len():][:rows.Len()], (first+k)*s.rows+rows.Lo); err != nil {
				return err
			}
		}
		for i := range rows.Len() {
			out := s.values[i*s.columns+first:][:count]
			for k := range out {
				out[k] = runs[k*rows.Len()+i]
			}
		}
	}
	return nil
}
