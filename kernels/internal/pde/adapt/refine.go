package adapt

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

const (
	// The residual of a smooth solution falls as the cell's length to this power.
	smoothOrder = spline.Degree - 1.0
	// At a singular end of a segment, the width falls as the last cell's length to a power from about 1 to 4.
	tipOrder, cornerOrder = 2.5, 1.0
	// An end is singular if the residual in its last cell is so many times that tipCells further in.
	tipCells, tipRatio = 4, 10.0
	// A cell at a blunt end is at most so many times as wide as it is long.
	flattest = 4.0
	// From one mesh to the next, a cell is cut into a number of parts within these limits.
	fewestParts, mostParts, mostTipParts, mostCornerParts = 0.6, 3.0, 40.0, 1000.0
)

// A profile has the width that the cells of a segment cause by their lengths along its axis.
type profile struct {
	knots    []float64
	length   float64
	cells    []float64
	tips     [2]float64 // that of singular ends, which is not in cells
	cornered [2]bool    // the end is at a singular corner
	longest  [2]float64 // that the cell at an end may be
	// layers are the thicknesses of boundary layers at the ends, as parts of the segment.
	layers [2]float64
}

// profiles are those of a mesh.
type profiles struct {
	axes [][]*profile // by axis and segment
	// ties are the ends of segments that meet at each singular corner. Their cells are kept equally long.
	ties [][]tip
	// blunt are the ends at which no cell may be flat.
	blunt []tip
}

// A tip is an end of a segment.
type tip struct{ axis, segment, end int }

func newProfiles(l *patch.Layout, m spline.Mesh, layers [][][2]float64) *profiles {
	all := &profiles{axes: make([][]*profile, len(m))}
	for axis, segments := range m {
		for segment, knots := range segments {
			length, thickness := l.Length(axis, segment).Value.Mid(), layers[axis][segment]
			all.axes[axis] = append(all.axes[axis], &profile{
				knots: knots, length: length, cells: make([]float64, len(knots)-1), longest: [2]float64{1, 1},
				layers: [2]float64{thickness[0] / length, thickness[1] / length},
			})
		}
	}
	return all
}

// add divides the widths of a piece's cells among the axes along which it extends, in proportion to their errors.
func (all *profiles) add(p *patch.Patch, normal int, shape collocate.Shape, widths, sources []float64, errors [][]float64) {
	shape.Each(func(cell int, index [3]int) {
		var shares [3]float64
		total := 0.0
		for axis := range all.axes {
			if axis == normal {
				continue
			}
			shares[axis] = math.SmallestNonzeroFloat64
			if e := errors[axis][cell]; e > 0 {
				shares[axis] = e
			}
			total += shares[axis]
		}
		for axis := range all.axes {
			if axis == normal {
				continue
			}
			along, width := all.axes[axis][p.Segment[axis]], widths[cell]*(shares[axis]/total)
			if end := singularEnd(sources, shape, cell, index, axis); end >= 0 {
				along.tips[end] += width
			} else {
				along.cells[index[axis]] += width
			}
		}
	})
}

// addCorner divides the width that a singular corner causes among its tips.
func (all *profiles) addCorner(c collocate.Corner, width float64) {
	var tips []tip
	for i, axis := range c.Axes {
		for end := range 2 {
			if segment := c.Breaks[i] - end; segment >= 0 && segment < len(all.axes[axis]) {
				tips = append(tips, tip{axis, segment, end})
			}
		}
	}
	for _, t := range tips {
		p := all.axes[t.axis][t.segment]
		p.tips[t.end] += width / float64(len(tips))
		p.cornered[t.end] = true
	}
	all.ties = append(all.ties, tips)
}

// limitEnds keeps the cells at some ends within a part of their segments.
func (all *profiles) limitEnds(tips []tip, part float64) {
	for _, t := range tips {
		longest := &all.axes[t.axis][t.segment].longest[t.end]
		*longest = min(*longest, part)
	}
}

// singularEnd returns the end of the axis that a cell is near, if the residual peaks there, and otherwise −1.
func singularEnd(sources []float64, shape collocate.Shape, cell int, index [3]int, axis int) int {
	n, stride := shape[axis], shape.Stride(axis)
	if n <= 2*tipCells {
		return -1
	}
	at := func(i int) float64 { return sources[cell+(i-index[axis])*stride] }
	switch i := index[axis]; {
	case i < tipCells && at(0) > tipRatio*at(tipCells):
		return 0
	case i >= n-tipCells && at(n-1) > tipRatio*at(n-1-tipCells):
		return 1
	}
	return -1
}

// spacing returns the lengths at which each cell would cause the given width, and the width that would remain.
//
// A cell that causes E and is cut into n parts causes E/n⁶ in all. The fewest cells for a total have E/n⁷ equal.
// A tip that shrinks by n takes log n/grading more cells, which is as worthwhile where E/nᵖ = 6·each/(p·grading).
// Cells grow only as far as the final mesh, which is made for a smaller width, would let them.
func (p *profile) spacing(each, final float64) (s spacing, remains float64) {
	partsFor := func(width, constant, order, most float64) float64 {
		parts := func(each float64) float64 {
			return math.Pow(constant*width/max(each, math.SmallestNonzeroFloat64), 1/order)
		}
		if final == 0 {
			return max(1, min(parts(each), most))
		}
		return max(fewestParts, min(parts(final), 1), min(parts(each), most))
	}
	lengths := make([]float64, len(p.cells))
	for i, width := range p.cells {
		parts := partsFor(width, 1, smoothOrder+1, mostParts)
		lengths[i] = (p.knots[i+1] - p.knots[i]) / parts
		remains += width / math.Pow(parts, smoothOrder)
	}
	last := len(lengths) - 1
	s.at = slices.Clone(p.knots)
	for i := range p.knots {
		before, after := lengths[max(i-1, 0)], lengths[min(i, last)]
		s.length = append(s.length, min(math.Sqrt(before*after), min(before, after)*math.Exp(grading/2)))
	}
	for end, width := range p.tips {
		knot, cell := end*(last+1), end*last
		s.length[knot] = min(s.length[knot], p.longest[end])
		if width > 0 {
			order, most := tipOrder, mostTipParts
			if p.cornered[end] {
				order, most = cornerOrder, mostCornerParts
			}
			parts := partsFor(width, order*grading/smoothOrder, order, most)
			parts = min(parts, (p.knots[cell+1]-p.knots[cell])/thinnest)
			s.length[knot] = min(s.length[knot], (p.knots[cell+1]-p.knots[cell])/parts*grading/math.Expm1(grading))
			remains += width / math.Pow(parts, order)
		}
	}
	for end, thickness := range p.layers {
		s.resolveLayer(end, thickness)
	}
	return s, remains
}

func (all *profiles) mesh(each, final float64) (m spline.Mesh, remains float64) {
	spacings := make([][]spacing, len(all.axes))
	for axis, segments := range all.axes {
		for _, p := range segments {
			s, width := p.spacing(each, final)
			spacings[axis] = append(spacings[axis], s)
			remains += width
		}
	}
	// A tip may be at several corners, so a second pass carries its length on.
	for _, tips := range slices.Concat(all.ties, all.ties) {
		length := func(t tip) (part *float64, of float64) {
			lengths := spacings[t.axis][t.segment].length
			return &lengths[t.end*(len(lengths)-1)], all.axes[t.axis][t.segment].length
		}
		least := math.Inf(1)
		for _, t := range tips {
			part, of := length(t)
			least = min(least, *part*of)
		}
		for _, t := range tips {
			part, of := length(t)
			*part = least / of
		}
	}
	for _, t := range all.blunt {
		all.avoidFlatCells(t, spacings)
	}
	m = make(spline.Mesh, len(all.axes))
	for axis := range m {
		for _, s := range spacings[axis] {
			m[axis] = append(m[axis], s.knots())
		}
	}
	return m, remains
}

// avoidFlatCells shortens those at an end where a condition gives the slope. A source σ there adds a wedge of height
// σ·h to the barrier, and where σ changes along the side within less than h, the wedge's curvature outweighs σ.
func (all *profiles) avoidFlatCells(t tip, spacings [][]spacing) {
	lengths := spacings[t.axis][t.segment].length
	normal := &lengths[t.end*(len(lengths)-1)]
	for axis := range spacings {
		for segment, s := range spacings[axis] {
			if axis != t.axis {
				least := slices.Min(s.length) * all.axes[axis][segment].length
				*normal = min(*normal, flattest*least/all.axes[t.axis][t.segment].length)
			}
		}
	}
}

// refined returns a mesh that should leave a part of the width, or the finest with at most so many coefficients.
func (all *profiles) refined(part float64, budget int) (m spline.Mesh, limited bool) {
	const step, steps = 1.5, 60
	total := 0.0
	for _, segments := range all.axes {
		for _, p := range segments {
			total += p.tips[0] + p.tips[1]
			for _, width := range p.cells {
				total += width
			}
		}
	}
	each := max(total, math.SmallestNonzeroFloat64)
	// Where the limits on a cell's parts keep the width up, the other cells need not make up for it.
	_, least := all.mesh(0, 0)
	final := func() float64 { return each * min(part/mostGain, 1) }
	m, remains := all.mesh(each, final())
	for i := 0; i < steps && remains > max(max(part, mostGain)*total, 2*least); i++ {
		each /= step
		finer, left := all.mesh(each, final())
		if finer.Len() > budget {
			return m, true
		}
		m, remains = finer, left
	}
	return m, false
}
