package matrixfile

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/kernels/matrix"
)

// The limits of a system.
const (
	MaxOrder = 100_000_000
	MaxSides = 4096
)

// A shaper says what is wrong with a file's numbers of rows and columns.
type shaper func(rows, columns int) error

// Matrix reads a square one. A .npy file is read whenever its rows are needed.
func Matrix(path string) (matrix.Matrix, error) {
	square := func(rows, columns int) error {
		if rows != columns {
			return fmt.Errorf("the matrix is not square: it has %d rows and %d columns; give as many equations as unknowns", rows, columns)
		} else if rows < 1 || rows > MaxOrder {
			return fmt.Errorf("the matrix has %d rows; it may have from 1 to %d", rows, MaxOrder)
		}
		return nil
	}
	if npy.Is(path) {
		return openStream(path, square)
	}
	rows, _, entries, values, err := readText(path, square)
	if err != nil || values != nil {
		return matrix.Dense{N: rows, Values: values}, err
	}
	a := new(matrix.Sparse)
	for i := range rows {
		for ; len(entries) > 0 && int(entries[0].row) == i; entries = entries[1:] {
			a.Add(int(entries[0].column), entries[0].value)
		}
		a.EndRow()
	}
	return a, nil
}

// Sides reads right-hand sides of n numbers: a file's columns, or its one row.
func Sides(path string, n int) ([][]float64, error) {
	fits := func(rows, columns int) error {
		if (rows != n || columns < 1 || columns > MaxSides) && (rows != 1 || columns != n) {
			return fmt.Errorf("it has %d rows and %d columns; give the matrix's %d rows, and a column for each of up to %d right-hand sides", rows, columns, n, MaxSides)
		}
		return checkMemory(24 * float64(rows) * float64(columns))
	}
	read := readText
	if npy.Is(path) {
		read = readArray
	}
	rows, columns, entries, values, err := read(path, fits)
	if err != nil {
		return nil, err
	}
	count := rows * columns / n
	all := make([]float64, n*count)
	for at, value := range values {
		all[at%count*n+at/count] = value
	}
	for _, e := range entries {
		at := int(e.row)*columns + int(e.column)
		all[at%count*n+at/count] = e.value
	}
	return slices.Collect(slices.Chunk(all, n)), nil
}

// readText returns either the entries in the order of the rows, or all values in that order.
func readText(path string, shape shaper) (rows, columns int, entries []entry, values []float64, err error) {
	if isMarket(path) {
		m := &market{shape: shape}
		err = m.read(path)
		return m.rows, m.columns, m.entries, m.values, err
	}
	last := 1
	err = table.Rows(path, func(row, line int, cells []float64) error {
		rows, columns, last, values = row+1, len(cells), line, append(values, cells...)
		if rows&(rows-1) == 0 && len(values) > 1<<20 { // each time that it has doubled
			return checkMemory(24 * float64(len(values)))
		}
		return nil
	})
	if err == nil && rows == 0 {
		err = fmt.Errorf("%s:1: there is no row of numbers alone; give a Matrix Market file with its banner, a .npy file, or CSV without names for the rows", path)
	} else if misfit := shape(rows, columns); err == nil && misfit != nil {
		err = fmt.Errorf("%s:%d: %w", path, last, misfit)
	}
	return rows, columns, nil, values, err
}
