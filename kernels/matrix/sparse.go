package matrix

import "github.com/pincer/pincer/partition"

// Sparse is a matrix of which only the nonzero entries are kept, as compressed rows
// (CSR). It is built row by row.
type Sparse struct {
	ends    []int // of each row's entries
	columns []int32
	values  []float64
	// Below and Above are the greatest distances of an entry from the diagonal.
	Below, Above int
}

// Add puts an entry into the unfinished row, to the right of those that it has.
func (s *Sparse) Add(column int, value float64) {
	if value != 0 {
		row := len(s.ends)
		s.columns = append(s.columns, int32(column))
		s.values = append(s.values, value)
		s.Below, s.Above = max(s.Below, row-column), max(s.Above, column-row)
	}
}

// EndRow finishes a row.
func (s *Sparse) EndRow() { s.ends = append(s.ends, len(s.values)) }

// Order returns the number of rows.
func (s *Sparse) Order() int { return len(s.ends) }

// Entries returns how many are not zero.
func (s *Sparse) Entries() int { return len(s.values) }

// Row returns one, which must not be changed.
func (s *Sparse) Row(i int) Row {
	start := 0
	if i > 0 {
		start = s.ends[i-1]
	}
	return Row{s.columns[start:s.ends[i]], s.values[start:s.ends[i]]}
}

// Rows visits some rows, and does not fail.
func (s *Sparse) Rows(rows partition.Range, visit func(int, Row)) error {
	for i := rows.Lo; i < rows.Hi; i++ {
		visit(i, s.Row(i))
	}
	return nil
}

// Transposed returns a new matrix.
func (s *Sparse) Transposed() Matrix {
	t := &Sparse{
		ends: make([]int, s.Order()), columns: make([]int32, s.Entries()), values: make([]float64, s.Entries()),
		Below: s.Above, Above: s.Below,
	}
	for _, column := range s.columns {
		t.ends[column]++
	}
	start := 0
	for j, count := range t.ends { // each end starts at its row's start, and moves on as that fills
		t.ends[j], start = start, start+count
	}
	for i := range s.Order() {
		row := s.Row(i)
		for k, j := range row.Columns {
			t.columns[t.ends[j]], t.values[t.ends[j]] = int32(i), row.Values[k]
			t.ends[j]++
		}
	}
	return t
}

// Map returns the matrix with other values in the same places.
func (s *Sparse) Map(value func(onDiagonal bool, old float64) float64) *Sparse {
	mapped := *s
	mapped.values = make([]float64, 0, len(s.values))
	for i := range s.Order() {
		row := s.Row(i)
		for k, old := range row.Values {
			mapped.values = append(mapped.values, value(row.Column(k) == i, old))
		}
	}
	return &mapped
}

// Compress returns a matrix as a sparse one.
func Compress(a Matrix) (*Sparse, error) { return compress(a, 2*a.Order()) }

// Band returns a matrix as a sparse one if its band is so narrow that using it
// pays, and otherwise nil.
func Band(a Matrix) (*Sparse, error) {
	const rowsPerDiagonal = 8 // at least
	return compress(a, a.Order()/rowsPerDiagonal)
}

// compress gives up once the band has more diagonals than the given number.
func compress(a Matrix, diagonals int) (*Sparse, error) {
	s, isSparse := a.(*Sparse)
	if !isSparse {
		s = new(Sparse)
	}
	for i := s.Order(); s.Below+s.Above < diagonals; i++ {
		if i == a.Order() {
			return s, nil
		}
		err := a.Rows(partition.Range{Lo: i, Hi: i + 1}, func(_ int, row Row) {
			for k, value := range row.Values {
				s.Add(row.Column(k), value)
			}
		})
		if err != nil {
			return nil, err
		}
		s.EndRow()
	}
	return nil, nil
}
