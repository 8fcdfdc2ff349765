package field

import (
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/kernels/grid"
)

// openTable checks every number of a text file or a workbook. A line of points may be one row or one column.
func (f *Field) openTable(points []int) (err error) {
	shapeOf := func(rows, columns int) []int {
		if f.dim == 1 && min(rows, columns) == 1 {
			return []int{rows * columns}
		}
		return []int{rows, columns}
	}
	f.table, err = table.ReadArray(f.Path, table.Request{Shape: func(rows, columns int) error {
		_, err := f.pointsOf(shapeOf(rows, columns), points)
		return err
	}})
	if err != nil {
		return err
	}
	f.Warnings = f.table.Warnings
	f.whole, err = f.pointsOf(shapeOf(f.table.Rows, f.table.Columns), points)
	return err
}

func (f *Field) loadTable() error {
	return f.table.Load(f.values, f.whole.Offset(grid.Point{f.loaded[0].Lo, f.loaded[1].Lo, f.loaded[2].Lo}))
}
