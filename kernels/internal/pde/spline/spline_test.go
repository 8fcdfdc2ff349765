package spline

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

// A space has two segments along each axis, from −1/3 to π/4 and on to 2.1. The oracle has its own description.
type space struct {
	*Cover
	axes []oracle.SplineAxis
}

func newSpace(t *testing.T, m Mesh) space {
	p, s := &grid.Problem{F: expr.Int(0), K: expr.Int(1)}, space{}
	from, middle, to := big.NewRat(-1, 3), expr.Div(expr.Constant(interval.Pi()), expr.Int(4)), big.NewRat(21, 10)
	for axis, knots := range m {
		side := grid.Side{Value: expr.Int(0)}
		p.Axes = append(p.Axes, grid.Axis{From: expr.Rational(from), To: expr.Rational(to), Sides: [2]grid.Side{side, side}})
		p.F = expr.Add(p.F, expr.Apply(expr.OpMin, expr.Variable(expr.Var(axis)), middle))
		breaks := []*big.Float{oracle.Of(0).SetRat(from), oracle.Div(oracle.Pi(), oracle.Of(4)), oracle.Of(0).SetRat(to)}
		s.axes = append(s.axes, oracle.SplineAxis{Degree: 7, Breaks: breaks, Knots: knots})
	}
	l, err := patch.Cut(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.Cover = NewCover(l, m)
	return s
}

// randomMesh has cells whose lengths differ by up to a factor, and so many in each first segment.
func randomMesh(r *rand.Rand, factor float64, cells ...int) (m Mesh) {
	knots := func(n int) []float64 {
		t := []float64{0}
		for i := range n {
			t = append(t, t[i]+math.Pow(factor, r.Float64()))
		}
		for i := range t {
			t[i] /= t[n]
		}
		return t
	}
	for _, n := range cells {
		m = append(m, [][]float64{knots(n), knots(1 + r.IntN(3))})
	}
	return m
}

func randomCoefficients(r *rand.Rand, m Mesh, size float64) []float64 {
	c := make([]float64, m.Len())
	for i := range c {
		c[i] = size * (2*r.Float64() - 1)
	}
	return c
}

func (f Field) coefficient(i int) *big.Float {
	sum := oracle.Of(0)
	for _, term := range f {
		sum.Add(sum, oracle.Mul(oracle.Of(term.Weight), oracle.Of(term.Coefficients[i])))
	}
	return sum
}

var chebyshevPoints = func() (points [Nodes]*big.Float) {
	for i := range points {
		cosine := oracle.Cos(oracle.Mul(oracle.Pi(), oracle.Of(float64(2*i+1)/16)))
		points[i] = oracle.Mul(oracle.Sub(oracle.Of(1), cosine), oracle.Of(0.5))
	}
	return points
}()

// pointOf returns a node of a window. For a strip of points, that is either end of it.
func pointOf(r *rand.Rand, s *Strip, window, node int) oracle.SplinePoint {
	w, part := s.Windows[window], chebyshevPoints[node]
	if s.Nodes == 1 {
		part = oracle.Of(float64(r.IntN(2)))
	}
	lo, hi := oracle.Of(w.Lo), oracle.Of(w.Hi)
	return oracle.SplinePoint{Segment: s.Segment, Cell: w.Cell, Part: oracle.Add(lo, oracle.Mul(oracle.Sub(hi, lo), part))}
}

// holds has room for the oracle's rounding, but none for a double's.
func holds(x interval.Interval, want *big.Float) bool { return oracle.Near(x.Lo, want, x.Hi) }

// sample judges some nodes of each batch. It returns the greatest width, relative to 1 + |value|, or NaN.
func (s space) sample(t *testing.T, r *rand.Rand, region Region, source Source) (widest float64) {
	t.Helper()
	region.Walk([]Source{source}, func(b *Batch) {
		lane, entry := r.IntN(len(b.Boxes)), r.IntN(b.Len()/Lanes)
		windows, at := region.Windows(b.Boxes[lane]), entry*Lanes+lane
		splines, places := make([]oracle.BSplines, len(s.axes)), NewSpan(b.Len())
		for position, strip := range b.Strips {
			axis, node, order := strip.Axis, entry%strip.Nodes, 0
			entry /= strip.Nodes
			if source.Beyond && axis == region.Beyond.Axis {
				strip = region.Beyond
			}
			if axis == source.Axis {
				order = source.Order
			}
			point := pointOf(r, strip, windows[axis], node)
			splines[axis] = s.axes[axis].At(point, order)
			b.Places(places, position)
			x := s.axes[axis].Coordinate(point)
			if !holds(places.At(at), x) || !holds(strip.Extent(b.Window(position, lane)), x) {
				t.Fatalf("box %d has %v along axis %d, not %v", b.Boxes[lane], x, axis, places.At(at))
			}
		}
		got, want := b.Values[0].At(at), oracle.SplineSum(splines, source.Field.coefficient)
		if b.Values[0].Defined(at) && !holds(got, want) {
			t.Fatalf("derivative %d along axis %d is %v in box %d, not %v", source.Order, source.Axis, want, b.Boxes[lane], got)
		}
		widest = max(widest, (got.Hi-got.Lo)/(1+math.Abs(oracle.Float(want))))
	})
	return widest
}

func TestSplinesAndDerivativesAreEnclosedOnEveryPiece(t *testing.T) {
	r := rand.New(rand.NewPCG(62, 1))
	for _, cells := range [][]int{{1}, {9}, {53}, {3, 26}, {25, 2}, {1, 2, 3}} {
		s := newSpace(t, randomMesh(r, 10, cells...))
		field := Spline{randomCoefficients(r, s.Mesh, 1), randomCoefficients(r, s.Mesh, 1e-13)}.Times(-0.3)
		for piece := range len(s.Layout.Patches) + len(s.Layout.Faces) {
			region := s.Piece(piece)
			for order := range MaxOrder + 1 {
				source := Source{field, r.IntN(len(cells)), order, region.Beyond != nil && r.IntN(2) == 0}
				if widest := s.sample(t, r, region, source); !(widest < 1e-9) {
					t.Errorf("%v cells, piece %d, order %d: the width is %g", cells, piece, order, widest)
				}
			}
		}
	}
}

func TestWindowsInAnyOrderAreEnclosed(t *testing.T) {
	r := rand.New(rand.NewPCG(62, 2))
	for range 300 {
		s := newSpace(t, randomMesh(r, 1e9, 12, 5)[:1+r.IntN(2)])
		region := Region{Mesh: s.Mesh, Rank: r.IntN(2), Ranks: 2}
		for axis := range s.Mesh {
			windows := make([]Window, 1+r.IntN(30>>(3*axis)))
			for i := range windows {
				a, b := r.Float64(), []float64{0, 1, r.Float64()}[r.IntN(3)]
				windows[i] = Window{r.IntN(len(s.Mesh[axis][0]) - 1), min(a, b), max(a, b)}
			}
			strip := newStrip(s.Layout, s.Mesh, axis, 0, windows, []int{1, Nodes}[r.IntN(2)])
			region.Strips = append(region.Strips, strip)
			end := func(part float64) *big.Float {
				return s.axes[axis].Coordinate(oracle.SplinePoint{Cell: windows[0].Cell, Part: oracle.Of(part)})
			}
			if want := oracle.Sub(end(windows[0].Hi), end(windows[0].Lo)); !holds(strip.Length(0), want) {
				t.Fatalf("%v has the length %v, not %v", windows[0], want, strip.Length(0))
			}
		}
		field := Field{{oracle.Signed(r), randomCoefficients(r, s.Mesh, 1)}, {1, randomCoefficients(r, s.Mesh, 1e-9)}}
		if math.IsNaN(s.sample(t, r, region, Source{Field: field, Axis: r.IntN(len(s.Mesh)), Order: r.IntN(3)})) {
			t.Fatal("a value is undefined")
		}
	}
}

// At a segment's end a spline is one coefficient. So no other rounding hides that of the sum of head and tail.
func TestATailThatNoDoubleShowsIsKept(t *testing.T) {
	s := newSpace(t, Mesh{{{0, 1}, {0, 1}}})
	for _, tail := range []float64{-1e-30, 1e-30} {
		field := Spline{slices.Repeat([]float64{1}, 15), slices.Repeat([]float64{tail}, 15)}.Times(1)
		s.On(s.Layout.Faces[0]).Walk([]Source{{Field: field}}, func(b *Batch) {
			if got := b.Values[0].At(0); !holds(got, field.coefficient(0)) || got.Width() > 0x1p-52 {
				t.Errorf("1 + %g is not %v", tail, got)
			}
		})
	}
}

func TestExtremeSizesAreEnclosedOrUndefined(t *testing.T) {
	r, undefined, runs := rand.New(rand.NewPCG(62, 3)), 0, 0
	for _, thin := range []float64{5e-324, 1e-308, 1e-160, 1e-20, 0.25} {
		s := newSpace(t, Mesh{{{0, thin, 2 * thin, 1 - 0x1p-53, 1}, {0, 1}}, {{0, thin, 1}, {0, 1}}})
		for _, size := range []float64{1e-320, 1, 1e290, math.MaxFloat64} {
			field := Spline{randomCoefficients(r, s.Mesh, size), randomCoefficients(r, s.Mesh, size)}.Times(1)
			for i := range 12 {
				runs++
				if math.IsNaN(s.sample(t, r, s.Piece(0), Source{Field: field, Axis: i % 2, Order: i % 3})) {
					undefined++
				}
			}
		}
	}
	if undefined == 0 || undefined == runs {
		t.Errorf("%d of %d runs have an undefined value", undefined, runs)
	}
}

func TestOneCoefficientThatMayOverflowMakesAllUndefined(t *testing.T) {
	s := newSpace(t, Mesh{{{0, 1}, {0, 1}}})
	for _, sign := range []float64{-1, 1} {
		field := Spline{make([]float64, 15), make([]float64, 15)}
		field.Head[3], field.Tail[3] = sign*largest, -sign // so that just the outer end reaches the limit
		s.Piece(0).Walk([]Source{{Field: field.Times(1)}}, func(b *Batch) {
			if !vector.AnyUndefined(b.Values[0].Cut(0, 1)) {
				t.Errorf("%g gives %v", field.Head[3], b.Values[0].At(0))
			}
		})
	}
}

func TestSlabsHaveEachBoxOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(62, 4))
	for _, cells := range [][]int{{1}, {24}, {25}, {73}, {1, 49}, {2, 2}, {30, 5}, {3, 26, 2}, {1, 1, 1}, {4, 1, 7}} {
		s := newSpace(t, randomMesh(r, 2, cells...))
		for piece := range len(s.Layout.Patches) + len(s.Layout.Faces) {
			for _, ranks := range []int{0, 1, 2, 3, 7, 40} {
				region := s.Piece(piece)
				visits := make([]int, region.Len())
				for rank := range max(ranks, 1) {
					region.Rank, region.Ranks = rank, ranks
					region.Walk(nil, func(b *Batch) {
						for _, box := range b.Boxes {
							visits[box]++
						}
					})
				}
				if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
					t.Fatalf("%v cells, piece %d, %d ranks: the visits are %v", cells, piece, ranks, visits)
				}
			}
		}
	}
}

func TestPiecesCoverTheirPatchesAndFaces(t *testing.T) {
	s := newSpace(t, Mesh{{{0, 0.1, 0.5, 1}, {0, 0.5, 1}}})
	spans := func(strip *Strip, from, to *big.Float) bool {
		var length interval.Interval
		for window := range strip.Windows {
			length = length.Add(strip.Length(window))
		}
		first, last := strip.Extent(0), strip.Extent(len(strip.Windows)-1)
		return holds(first, from) && holds(last, to) && holds(length, oracle.Sub(to, from))
	}
	breaks := s.axes[0].Breaks
	for i, p := range s.Layout.Patches {
		if !spans(s.Inside(p).Strips[0], breaks[i], breaks[i+1]) {
			t.Errorf("patch %d is not covered", i)
		}
	}
	for i, f := range s.Layout.Faces {
		r := s.On(f)
		isThere := func(strip *Strip) bool { return spans(strip, breaks[i], breaks[i]) }
		if !isThere(r.Strips[0]) || i == 1 && (r.Beyond.Segment != 1 || !isThere(r.Beyond)) {
			t.Errorf("face %d is elsewhere", i)
		}
	}
}
