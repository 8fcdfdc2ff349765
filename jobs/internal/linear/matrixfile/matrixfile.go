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
func Matrix(path string) (matrix.Matrix, *Notes, error) {
	square := func(rows, columns int) error {
		if rows != columns {
			return fmt.Errorf("the matrix is not square: it has %d rows and %d columns; give as many equations as unknowns",
				rows, columns)
		} else if rows < 1 || rows > MaxOrder {
			return fmt.Errorf("the matrix has %d rows; it may have from 1 to %d", rows, MaxOrder)
		}
		return nil
	}
	if npy.Is(path) {
		a, err := openStream(path, square)
		if err != nil {
			return nil, nil, err
		}
		return a, new(Notes), nil
	}
	c, err := readText(path, square, false)
	if err != nil {
		return nil, nil, err
	}
	if c.values != nil {
		c.notes.headings = c.headings
		c.notes.warnOfColumns(c.headings)
		return matrix.Dense{N: c.rows, Values: c.values}, &c.notes, nil
	}
	a, entries := new(matrix.Sparse), c.entries
	for i := range c.rows {
		for ; len(entries) > 0 && int(entries[0].row) == i; entries = entries[1:] {
			a.Add(int(entries[0].column), entries[0].value)
		}
		a.EndRow()
	}
	return a, &c.notes, nil
}

// Sides reads right-hand sides of n numbers: a file's columns, or its one row.
// The notes are those of the matrix.
func Sides(path string, n int, ofMatrix *Notes) ([][]float64, *Notes, error) {
	fits := func(rows, columns int) error {
		if (rows != n || columns < 1 || columns > MaxSides) && (rows != 1 || columns != n) {
			return fmt.Errorf("it has %d rows and %d columns; "+
				"give the matrix's %d rows, and a column for each of up to %d right-hand sides", rows, columns, n, MaxSides)
		}
		return checkMemory(bytesPerValue * float64(rows) * float64(columns))
	}
	var c *content
	var err error
	if npy.Is(path) {
		c, err = readArray(path, fits)
	} else {
		c, err = readText(path, fits, ofMatrix.decimalCommas)
	}
	if err != nil {
		return nil, nil, err
	}
	count := c.rows * c.columns / n
	all := make([]float64, n*count)
	for at, value := range c.values {
		all[at%count*n+at/count] = value
	}
	for _, e := range c.entries {
		at := int(e.row)*c.columns + int(e.column)
		all[at%count*n+at/count] = e.value
	}
	sides := slices.Collect(slices.Chunk(all, n))
	if c.rows != n { // the one row's headings name the equations
		c.notes.labels = nil
		if isDisplaced(c.headings, ofMatrix.labels) || isDisplaced(c.headings, ofMatrix.headings) {
			c.notes.labels = c.headings
		}
	}
	c.notes.matchRows(sides, ofMatrix)
	return sides, &c.notes, nil
}

// A content is that of a file: either the entries in the order of the rows, or all values in that order.
type content struct {
	rows, columns int
	entries       []entry
	values        []float64
	headings      []string // of the columns
	notes         Notes
}

// bytesPerValue is the most memory that a value takes while its slice grows, or while it is sorted into its side.
const bytesPerValue = 24

func readText(path string, shape shaper, decimalCommas bool) (*content, error) {
	if isMarket(path) {
		m := &market{shape: shape}
		err := m.read(path)
		return &content{rows: m.rows, columns: m.columns, entries: m.entries, values: m.values}, err
	}
	a, err := table.ReadArray(path, table.Request{
		Shape:         shape,
		Room:          func(values int) error { return checkMemory(bytesPerValue * float64(values)) },
		DecimalCommas: decimalCommas,
	})
	if err != nil {
		return nil, err
	}
	notes := Notes{Warnings: a.Warnings, labels: a.Labels, decimalCommas: a.DecimalCommas}
	return &content{rows: a.Rows, columns: a.Columns, values: a.Values, headings: a.Headings, notes: notes}, nil
}
