package slab

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// EachDirichlet visits the grid points of the window that are no unknowns, with their
// values, in the order of C arrays. Its error is a *grid.Fault.
func (b *Slab) EachDirichlet(visit func(at int, value interval.Interval)) error {
	box, step := b.Grid(), b.Step()
	for p := range box.Rows {
		first, alongX := p[0], b.Unknowns[0]
		onSide := !b.Unknowns[1].Has(p[1]) || !b.Unknowns[2].Has(p[2])
		starts := [2]int{b.Position(p), b.Position(grid.Point{first + 1, p[1], p[2]})} // by parity
		for i := first; i < box[0].Hi; i++ {
			at := starts[(i-first)&1] + (i-first)>>1*step
			inside := b.outside == nil || b.outside[at] == 0
			if inside && !onSide && alongX.Has(i) {
				if b.outside == nil {
					i = alongX.Hi - 1
				}
				continue
			}
			value, err := b.given(grid.Point{i, p[1], p[2]}, inside)
			if err != nil {
				return err
			}
			visit(at, value)
		}
	}
	return nil
}

// given is the system's Given. Outside a shape there are many points, and mostly one value, which it keeps.
func (b *Slab) given(p grid.Point, inside bool) (interval.Interval, error) {
	if !inside && b.outsideValue != nil {
		return *b.outsideValue, nil
	}
	value, err := b.Given(p, inside)
	if !inside && err == nil && b.Problem.Outside.Value.Uses == 0 {
		b.outsideValue = new(value)
	}
	return value, err
}

// DirichletAt returns the value at one of the points that EachDirichlet has visited
// without a fault.
func (b *Slab) DirichletAt(p grid.Point) interval.Interval {
	value, _ := b.given(p, b.isInside(p))
	return value
}

// OutsideValue returns the value at a position, if that is outside the shape
// and all such points are known to have the same.
func (b *Slab) OutsideValue(at int) (value interval.Interval, known bool) {
	if b.outsideValue == nil || b.outside[at] == 0 {
		return value, false
	}
	return *b.outsideValue, true
}
