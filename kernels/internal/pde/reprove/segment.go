package reprove

import (
	"sync"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// maxOrder is that of the highest derivative in the equation.
const maxOrder = 2

type span = chebyshev.Span

// number returns a finite x in a form that goroutines may share.
func number(x float64) *exact.Number { return chebyshev.Point(x).Number() }

// shared returns x in that form.
func shared(x *exact.Number) *exact.Number { return exact.Hull(x, x) }

// mix returns (1 − t)·a + t·b.
func mix(a, b, t *exact.Number) *exact.Number {
	return exact.Add(exact.Mul(exact.Sub(number(1), t), a), exact.Mul(t, b))
}

// A segment is the part of an axis between two breaks, with x = (1 − t)·from + t·to.
type segment struct {
	axis     int
	from, to *exact.Number
	knots    []float64
	first    int      // of its coefficients along the axis
	views    sync.Map // by window, a func() *view
}

func (s *segment) cells() int { return len(s.knots) - 1 }

// knot returns tᵢ, which is 0 before the first and 1 after the last.
func (s *segment) knot(i int) *exact.Number { return number(s.knots[max(0, min(i, s.cells()))]) }

// A window is the part of a cell from lo to hi, where the whole cell runs from 0 to 1. It may be a point.
type window struct {
	cell   int
	lo, hi float64
}

// end returns the point at the lower (0) or the upper (1) end of the segment.
func (s *segment) end(end int) window {
	return window{end * (s.cells() - 1), float64(end), float64(end)}
}

// A view has what depends on one coordinate alone, in a window that is stretched to [−1, 1].
type view struct {
	x      *chebyshev.Model
	length span // 1 for a point
	bases  [maxOrder + 1]basis
}

// A basis is the B-splines that do not vanish in a window, from the segment's coefficient first on.
type basis struct {
	first  int
	matrix *chebyshev.Matrix
}

func (s *segment) view(w window) *view {
	made, ok := s.views.Load(w)
	if !ok {
		made, _ = s.views.LoadOrStore(w, sync.OnceValue(func() *view { return s.newView(w) }))
	}
	return made.(func() *view)()
}

// parameter returns t at a part of a cell.
func (s *segment) parameter(cell int, part float64) *exact.Number {
	return mix(s.knot(cell), s.knot(cell+1), number(part))
}

func (s *segment) newView(w window) *view {
	lo, hi := s.parameter(w.cell, w.lo), s.parameter(w.cell, w.hi)
	extent := chebyshev.SpanOf(exact.Hull(mix(s.from, s.to, lo), mix(s.from, s.to, hi)))
	v := &view{x: chebyshev.Constant(extent), length: chebyshev.Point(1)}
	centre := mix(lo, hi, number(0.5))
	var radius *exact.Number
	if w.lo < w.hi {
		radius = exact.Mul(exact.Sub(hi, lo), number(0.5))
		slope := exact.Mul(radius, exact.Sub(s.to, s.from))
		v.x = chebyshev.Linear(s.axis, chebyshev.SpanOf(mix(s.from, s.to, centre)), chebyshev.SpanOf(slope), extent)
		v.length = chebyshev.SpanOf(exact.Add(slope, slope))
	}
	byDegree := s.bSplines(w.cell, centre, radius)
	for order := range v.bases {
		v.bases[order] = newBasis(w.cell, byDegree[spline.Degree-order])
	}
	return v
}

// newBasis leaves out the B-splines that are 0 at a point. So at the end of a segment, a spline is one coefficient.
func newBasis(cell int, bSplines []chebyshev.Series) basis {
	vanishes := func(b chebyshev.Series) bool { return len(b) == 1 && chebyshev.SpanOf(b[0]) == span{} }
	first, end := 0, len(bSplines)
	for vanishes(bSplines[first]) {
		first++
	}
	for vanishes(bSplines[end-1]) {
		end--
	}
	return basis{cell + first, chebyshev.NewMatrix(bSplines[first:end])}
}

// bSplines returns, by degree, those that do not vanish in a cell c, at t = centre + radius·ξ. A nil radius gives
// their values at the centre. By the recurrence of Cox and de Boor, with a = t_{c+j+1−d} and b = t_{c+j+1},
//
//	B_j of degree d − 1 adds (b − t)/(b − a) of itself to B_j of degree d, and (t − a)/(b − a) to B_{j+1}.
func (s *segment) bSplines(cell int, centre, radius *exact.Number) (byDegree [spline.Degree + 1][]chebyshev.Series) {
	byDegree[0] = []chebyshev.Series{{number(1)}}
	for d := 1; d <= spline.Degree; d++ {
		next := make([]chebyshev.Series, d+1)
		for j, lower := range byDegree[d-1] {
			a, b := s.knot(cell+j+1-d), s.knot(cell+j+1)
			support := exact.Sub(b, a)
			slope := exact.Div(radius, support)
			next[j] = lower.TimesLinear(exact.Div(exact.Sub(b, centre), support), exact.Neg(slope)).Plus(next[j])
			next[j+1] = lower.TimesLinear(exact.Div(exact.Sub(centre, a), support), slope)
		}
		byDegree[d] = next
	}
	return byDegree
}
