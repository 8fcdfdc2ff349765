package matrix

import "github.com/pincer/pincer/partition"

// A System is A·x = b for one b or several, or for package fixedpoint x = A·x + b.
type System struct {
	A Matrix
	B [][]float64
	// Uncertainty is the fraction of itself by which each entry of A and B may be off.
	Uncertainty float64
}

// A Matrix is square, and its entries are finite.
type Matrix interface {
	Order() int
	// Rows visits some rows in their order. A row lasts until the visit ends.
	Rows(rows partition.Range, visit func(i int, row Row)) error
	// Transposed returns the matrix whose rows are this one's columns.
	Transposed() Matrix
}

// All returns the range of a matrix's rows.
func All(a Matrix) partition.Range { return partition.Range{Hi: a.Order()} }

// A Row has a value in each of its columns, which ascend. Without columns, its
// values are those of the first ones.
type Row struct {
	Columns []int32
	Values  []float64
}

// Column returns that of the value k.
func (r Row) Column(k int) int {
	if r.Columns == nil {
		return k
	}
	return int(r.Columns[k])
}

// Spread writes the row out in full.
func (r Row) Spread(into []float64) {
	if r.Columns == nil {
		clear(into[copy(into, r.Values):])
		return
	}
	clear(into)
	for k, column := range r.Columns {
		into[column] = r.Values[k]
	}
}

// Dense is a matrix in memory, row after row.
type Dense struct {
	N      int
	Values []float64
}

// Order returns the number of rows.
func (d Dense) Order() int { return d.N }

// Rows visits some rows, and does not fail.
func (d Dense) Rows(rows partition.Range, visit func(int, Row)) error {
	for i := rows.Lo; i < rows.Hi; i++ {
		visit(i, Row{Values: d.Values[i*d.N:][:d.N]})
	}
	return nil
}

// Transposed returns a view of the matrix.
func (d Dense) Transposed() Matrix { return transposed{d} }

// transposed is the view of a dense matrix by its columns.
type transposed struct{ Dense }

func (t transposed) Transposed() Matrix { return t.Dense }

func (t transposed) Rows(rows partition.Range, visit func(int, Row)) error {
	const together = 8 // columns, which fill a cache line
	values := make([]float64, together*t.N)
	for first := rows.Lo; first < rows.Hi; first += together {
		count := min(together, rows.Hi-first)
		for i := range t.N {
			for k, value := range t.Values[i*t.N+first:][:count] {
				values[k*t.N+i] = value
			}
		}
		for k := range count {
			visit(first+k, Row{Values: values[k*t.N:][:t.N]})
		}
	}
	return nil
}
