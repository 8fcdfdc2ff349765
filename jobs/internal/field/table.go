package field

import (
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/kernels/grid"
)

// csvShape checks every number, and returns the rows and columns. A line of
// points may be one row or one column.
func (f *Field) csvShape() ([]int, error) {
	var rows, columns int
	err := table.Rows(f.Path, func(row, _ int, values []float64) error {
		rows, columns = row+1, len(values)
		return nil
	})
	if f.dim == 1 && min(rows, columns) == 1 {
		return []int{rows * columns}, err
	}
	return []int{rows, columns}, err
}

func (f *Field) loadCSV() error {
	first := f.whole.Offset(grid.Point{f.loaded[0].Lo, f.loaded[1].Lo, f.loaded[2].Lo})
	return table.Rows(f.Path, func(row, _ int, values []float64) error {
		for i, value := range values {
			if at := row*len(values) + i - first; at >= 0 && at < len(f.values) {
				f.values[at] = value
			}
		}
		return nil
	})
}
