package field

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// A Field is a file of values, and those of its layers that have been loaded.
type Field struct {
	Path     string
	Warnings []table.Warning
	dim      int
	isNPY    bool
	table    *table.Array // of any other file
	whole    grid.Box     // the points that the file has
	loaded   grid.Box
	values   []float64
}

// Open checks that a file fits a grid with these numbers of interior points.
func Open(path string, points []int) (*Field, error) {
	f := &Field{Path: path, dim: len(points)}
	f.isNPY = npy.Is(path)
	if !f.isNPY {
		return f, f.openTable(points)
	}
	file, err := npy.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f.whole, err = f.pointsOf(file.Shape, points)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// pointsOf returns the points that an array of some shape has values for.
func (f *Field) pointsOf(shape, points []int) (grid.Box, error) {
	var wanted []string
	for _, boundary := range []int{1, 0} {
		box := grid.Box{{Hi: 1}, {Hi: 1}, {Hi: 1}}
		var want []int
		for axis, n := range points {
			box[axis] = partition.Range{Lo: 1, Hi: n + 1}.Grow(boundary)
			want = slices.Insert(want, 0, box[axis].Len())
		}
		if !f.isNPY && f.dim == 3 {
			want = []int{want[0] * want[1], want[2]}
		}
		if slices.Equal(shape, want) {
			return box, nil
		}
		wanted = append(wanted, shapeText(want))
	}
	return grid.Box{}, fmt.Errorf("it has the shape %s, but the grid needs %s, or %s without its boundary; "+
		"x runs along a row", shapeText(shape), wanted[0], wanted[1])
}

func shapeText(shape []int) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ") + ")"
}

// Load replaces the values in memory by those that a slab of these layers needs.
func (f *Field) Load(layers partition.Range) error {
	f.loaded = f.whole
	f.loaded[f.dim-1] = f.whole[f.dim-1].Intersect(layers.Grow(grid.FieldReach))
	f.values = make([]float64, f.loaded.Len())
	if len(f.values) == 0 {
		return nil
	}
	if f.isNPY {
		return f.loadNPY()
	}
	return f.loadTable()
}

// At returns the value at the loaded point nearest to p.
func (f *Field) At(p grid.Point) float64 {
	for axis, r := range f.loaded {
		p[axis] = max(min(p[axis], r.Hi-1), r.Lo)
	}
	return f.values[f.loaded.Offset(p)]
}

func (f *Field) loadNPY() error {
	file, err := npy.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	// In Fortran order the file is that of the grid with its axes reversed.
	whole, loaded := f.whole, f.loaded
	if file.Fortran {
		slices.Reverse(whole[:f.dim])
		slices.Reverse(loaded[:f.dim])
	}
	run := make([]float64, loaded[0].Len())
	for first := range loaded.Rows {
		if err := file.Values(run, whole.Offset(first)); err != nil {
			return fmt.Errorf("%s: %w", f.Path, err)
		}
		for i, value := range run {
			p := grid.Point{first[0] + i, first[1], first[2]}
			if file.Fortran {
				slices.Reverse(p[:f.dim])
			}
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return fmt.Errorf("%s has %v at point %s; give every point a finite value", f.Path, value, p.Text(f.dim))
			}
			f.values[f.loaded.Offset(p)] = value
		}
	}
	return nil
}
