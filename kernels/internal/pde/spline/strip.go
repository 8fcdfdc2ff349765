package spline

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
)

const (
	// Nodes is how many Chebyshev points a window has. They determine a polynomial of the splines' Degree.
	Nodes = Degree + 1
	// Lanes is how many windows are worked on side by side.
	Lanes = vector.StripWidth
	// MaxOrder is that of the highest derivative that can be enclosed.
	MaxOrder = 2
)

// Angle returns θ = (2i + 1)·π/(2·Nodes). Chebyshev point i of [−1, 1] is −cos θ.
func Angle(i int) interval.Interval {
	return interval.Pi().Mul(interval.Point(float64(2*i + 1))).Div(interval.Point(2 * Nodes))
}

// ChebyshevPoints are those of [0, 1], in ascending order: (1 − cos θ)/2 = sin²(θ/2).
var ChebyshevPoints = func() (points [Nodes]interval.Interval) {
	for i := range points {
		points[i] = Angle(i).Div(interval.Point(2)).Sin().Sqr()
	}
	return points
}()

// A Window is the part of a cell from Lo to Hi, where the whole cell runs from 0 to 1.
type Window struct {
	Cell   int // within its segment
	Lo, Hi float64
}

// A Strip is a list of windows in one segment of an axis, with the B-splines at their nodes.
type Strip struct {
	Axis, Segment int
	Windows       []Window
	// Nodes is the package's for a strip of intervals, and 1 for a strip of points. The one node of a
	// point is all of its window, which is as thin as the point is well known.
	Nodes int

	layout *patch.Layout
	knots  []float64
	first  int // coefficient of the segment
	length interval.Interval
	// These have a lane for each node of each window, at node·stride + window.
	stride int
	places vector.Span
	basis  [MaxOrder + 1][Degree + 1]vector.Span // by derivative: the B-splines of so many degrees less, then zeros
}

// Intervals returns a strip whose windows are ranged over.
func Intervals(l *patch.Layout, m Mesh, axis, segment int, windows []Window) *Strip {
	return newStrip(l, m, axis, segment, windows, Nodes)
}

// Points returns a strip whose windows hold one point each.
func Points(l *patch.Layout, m Mesh, axis, segment int, windows []Window) *Strip {
	return newStrip(l, m, axis, segment, windows, 1)
}

func newStrip(l *patch.Layout, m Mesh, axis, segment int, windows []Window, nodes int) *Strip {
	s := &Strip{
		Axis: axis, Segment: segment, Windows: windows, Nodes: nodes,
		layout: l, knots: m[axis][segment], first: m.First(axis, segment), length: l.Length(axis, segment).Value,
		stride: vector.RoundUp(len(windows), Lanes),
	}
	local := s.each(func(w Window, node int) interval.Interval {
		if nodes == 1 {
			return interval.Interval{Lo: w.Lo, Hi: w.Hi}
		}
		width := interval.Point(w.Hi).Sub(interval.Point(w.Lo))
		return interval.Point(w.Lo).Add(width.Mul(ChebyshevPoints[node]))
	})
	s.places = NewSpan(local.Len())
	for i := range local.Len() {
		s.places.Set(i, s.coordinate(s.window(i%s.stride).Cell, local.At(i)))
	}
	s.evaluateBasis(local)
	return s
}

// NewSpan returns n zeros that the collector can free soon, unlike those of vector.NewSpan.
func NewSpan(n int) vector.Span { return vector.Ends(make([]float64, n), make([]float64, n)) }

// window returns that of a lane. Spare lanes repeat the last.
func (s *Strip) window(lane int) Window { return s.Windows[min(lane, len(s.Windows)-1)] }

func (s *Strip) each(value func(w Window, node int) interval.Interval) vector.Span {
	values := NewSpan(s.Nodes * s.stride)
	for i := range values.Len() {
		values.Set(i, value(s.window(i%s.stride), i/s.stride))
	}
	return values
}

// knot returns tᵢ, which is 0 before the first and 1 after the last.
func (s *Strip) knot(i int) interval.Interval {
	return interval.Point(s.knots[max(0, min(i, len(s.knots)-1))])
}

// coordinate returns x = a + (b − a)·t at a part of a cell.
func (s *Strip) coordinate(cell int, local interval.Interval) interval.Interval {
	ends := s.layout.Breaks[s.Axis][s.Segment:]
	t := s.knot(cell).Add(s.knot(cell + 1).Sub(s.knot(cell)).Mul(local))
	return ends[0].Value.Add(s.length.Mul(t)).Intersect(ends[0].Value.Hull(ends[1].Value))
}

// Extent encloses the coordinate over a window.
func (s *Strip) Extent(window int) interval.Interval {
	w := s.window(window)
	return s.coordinate(w.Cell, interval.Interval{Lo: w.Lo, Hi: w.Hi})
}

// Length encloses that of a window.
func (s *Strip) Length(window int) interval.Interval {
	w := s.window(window)
	cell := s.knot(w.Cell + 1).Sub(s.knot(w.Cell)).Mul(s.length)
	return cell.Mul(interval.Point(w.Hi).Sub(interval.Point(w.Lo)))
}

// evaluateBasis is the recurrence of Cox and de Boor. In the cell from t_c to t_c₊₁, with the B-splines of
// degree d that do not vanish there numbered from 0,
//
//	Bᵈ_j = (t − t_c₊ⱼ₋d)·Q_j₋₁ + (t_c₊ⱼ₊₁ − t)·Q_j,   Q_j = Bᵈ⁻¹_j/(t_c₊ⱼ₊₁ − t_c₊ⱼ₊₁₋d).
//
// Distances from t are measured from the cell's own ends. So nothing is negative, and nothing cancels.
func (s *Strip) evaluateBasis(local vector.Span) {
	n := local.Len()
	knots := map[int]vector.Span{}
	for offset := 1 - Degree; offset <= Degree; offset++ {
		knots[offset] = s.each(func(w Window, _ int) interval.Interval { return s.knot(w.Cell + offset) })
	}
	apply := func(operation func(dst, a, b vector.Span), a, b vector.Span) vector.Span {
		dst := NewSpan(n)
		operation(dst, a, b)
		return dst
	}
	one, zero := NewSpan(n), NewSpan(n)
	one.Fill(interval.Point(1))
	width := apply(vector.Sub, knots[1], knots[0])
	behind := apply(vector.Mul, width, local)
	ahead := apply(vector.Mul, width, apply(vector.Sub, one, local))
	var before, after [Degree]vector.Span // t − t_c₋ᵢ and t_c₊₁₊ᵢ − t
	for i := range Degree {
		before[i] = apply(vector.Add, apply(vector.Sub, knots[0], knots[-i]), behind)
		after[i] = apply(vector.Add, apply(vector.Sub, knots[1+i], knots[1]), ahead)
	}

	values := [Degree + 1]vector.Span{one}
	for degree := 1; degree <= Degree; degree++ {
		carried := zero
		for j := range degree {
			q := apply(vector.Div, values[j], apply(vector.Sub, knots[j+1], knots[j+1-degree]))
			values[j] = apply(vector.Add, carried, apply(vector.Mul, after[j], q))
			carried = apply(vector.Mul, before[degree-1-j], q)
		}
		values[degree] = carried
		if order := Degree - degree; order <= MaxOrder {
			s.basis[order] = values
			for j := degree + 1; j <= Degree; j++ {
				s.basis[order][j] = zero
			}
		}
	}
}
