package model

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

func ranged(lo, hi float64) *expr.Node { return expr.Constant(interval.Interval{Lo: lo, Hi: hi}) }

var scope = expr.Scope{
	"x": expr.Variable(grid.X), "y": expr.Variable(grid.Y), "z": expr.Variable(grid.Z), "u": Value(0),
	"p": ranged(1, 2), "q": ranged(-1, 1),
}

func parse(text string, names expr.Scope) *expr.Node {
	n, err := expr.Parse(text, names)
	if err != nil {
		panic(err)
	}
	return n
}

func formula(text string) *expr.Node { return parse(text, scope) }

// coverOf has the same breaks along each axis.
func coverOf(t *testing.T, m spline.Mesh, breaks ...string) *spline.Cover {
	p, side := &grid.Problem{F: expr.Int(0), K: expr.Int(1)}, grid.Side{Value: expr.Int(0)}
	for axis := range m {
		from, to := formula(breaks[0]), formula(breaks[len(m[axis])])
		p.Axes = append(p.Axes, grid.Axis{From: from, To: to, Sides: [2]grid.Side{side, side}})
		for _, b := range breaks[1:len(m[axis])] {
			p.F = expr.Add(p.F, expr.Apply(expr.OpMin, expr.Variable(expr.Var(axis)), formula(b)))
		}
	}
	l, err := patch.Cut(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	return spline.NewCover(l, m)
}

// onCube encloses a formula on the one cell [−1, 1]ᵈ.
func onCube(t *testing.T, dim int, n *expr.Node, ends Ends) (result Enclosure) {
	cover := coverOf(t, spline.Mesh{{{0, 1}}, {{0, 1}}, {{0, 1}}}[:dim], "-1", "1")
	Compile(n).Enclose(cover.Piece(0), nil, ends, func(_ int, e Enclosure) { result = e })
	return result
}

// isTight reports whether x holds the interval from lo to hi, and no more than some excess besides.
func isTight(x interval.Interval, lo, hi, excess float64) bool {
	return x.Lo <= lo && hi <= x.Hi && x.Lo >= lo-excess && x.Hi <= hi+excess
}

func TestRangesAndMeansOfClosedForms(t *testing.T) {
	// T₈ vanishes at every node, and attains the bound on the rest. Its mean is −1/63.
	t8 := func(v string) string {
		return strings.ReplaceAll("(128*v^8 - 256*v^6 + 160*v^4 - 32*v^2 + 1)", "v", v)
	}
	for _, c := range []struct {
		dim                             int
		text                            string
		lo, hi, leastMean, mostMean, by float64
	}{
		{1, "x^3 + x", -2, 2, 0, 0, 1e-10},
		{3, "x*y*z + 1", 0, 2, 1, 1, 1e-6},
		{3, "(x + 1)^2 + (y + 1)^3 - z", -1, 13, 10.0 / 3, 10.0 / 3, 1e-5},
		{1, t8("x"), -1, 1, -1.0 / 63, -1.0 / 63, 1.02},
		{2, t8("y"), -1, 1, -1.0 / 63, -1.0 / 63, 2.4},
		{3, t8("x") + "-" + t8("z"), -2, 2, 0, 0, 6.7},
		{1, "exp(x) - x - x^2/2 - x^3/6", 1, math.E - 5.0/3, math.Sinh(1) - 1.0/6, math.Sinh(1) - 1.0/6, 0.02},
		{1, "abs(x)", 0, 1, 0.5, 0.5, 0.5},
		{1, "sqrt(x + 1)", 0, math.Sqrt2, math.Sqrt(8) / 3, math.Sqrt(8) / 3, 1},
		{1, "(x + 1)^3.5", 0, 8 * math.Sqrt2, 16 * math.Sqrt2 / 9, 16 * math.Sqrt2 / 9, 6},
		{2, "if(abs(y) < 0.01, 5, 0)", 0, 5, 0.05, 0.05, 5}, // no node sees it
		{1, "exp(-1e4*x^2)", 0, 1, 0.00886, 0.00886, 1},
		// A parameter may take another value at each point.
		{1, "p^2 - p + x", -1, 3, 0, 2, 2},
		{1, "p*(x + 3) - p", 1, 6, 2, 4, 1e-10},
		{1, "p*(x + 2) - x*p - 3*q", -1, 7, -1, 7, 6},
		{1, "x - p*(x + 1)", -3, -1, -2, -1, 1e-10},
		{1, "p*(x + 1) - x", 1, 3, 1, 2, 1e-10},
		{1, "q*x", -1, 1, -0.5, 0.5, 2},
		{1, "(q + 0*x)^2", 0, 1, 0, 1, 1},
		{1, "if(p < 1.5 + 0*x, p, -p)", -2, 1.5, -2, 1.5, 4},
		{1, "if(p < 1.5, x, 3)", -1, 3, 0, 3, 4},
	} {
		e := onCube(t, c.dim, formula(c.text), Both)
		if !isTight(e.Range, c.lo, c.hi, c.by) || !isTight(e.Mean, c.leastMean, c.mostMean, c.by) {
			t.Errorf("%s has the range %v and the mean %v", c.text, e.Range, e.Mean)
		}
		lower, upper := onCube(t, c.dim, formula(c.text), Lower).Range, onCube(t, c.dim, formula(c.text), Upper).Range
		if lower.Intersect(upper) != e.Range {
			t.Errorf("%s has %v and %v, one end at a time", c.text, lower, upper)
		}
	}
}

// The bounds on the rest are seldom attained, so they are compared with the formulas of the package's comment.
func TestTheRestIsThatOfTheTheorem(t *testing.T) {
	const norm = 2.375 // TestTheLebesgueConstantIsBounded says why this will do
	cover := coverOf(t, spline.Mesh{{{0, 1}}, {{0, 1}}, {{0, 1}}}, "-1", "1")
	for text, want := range map[string]float64{
		"x^7*y^7*z^7":             0,
		"x^8 + 2*y^8 + 3*z^8":     (1 + 2*norm + 3*norm*norm) / 128,
		"((x + 1)/2)^1.5 + y + z": (1 + norm) * 1.5 / 2, // it has one derivative
		"((x + 1)/2)^2.5":         (1 + norm) / 2 * (2.5 * 1.5 / 2 / 4),
	} {
		e := newEvaluation(Compile(formula(text)), cover.Piece(0))
		cover.Piece(0).Walk(nil, func(b *spline.Batch) {
			e.start(b)
			e.boundRest()
		})
		if got := e.rest.At(0); !isTight(got, -want, want, 1e-12) {
			t.Errorf("%s has the rest %v, not ±%v", text, got, want)
		}
	}
}

func TestADerivativeLowersTheDegreeOnlyAlongItsAxis(t *testing.T) {
	n := expr.Mul(formula("x*y"), Derivative(0, 1, 2))
	for axis, want := range []int{8, 6, 7} {
		if got := newExpansion(axis).degree(n); got != want {
			t.Errorf("x·y·u_yy has the degree %d along axis %d", got, axis)
		}
	}
}

func TestWhatIsUndefinedAnywhereHasNoBound(t *testing.T) {
	for _, text := range []string{
		"1/x", "0*log(x + 1)", "x*sqrt(0.99 - y)", "sqrt(0.99 - y)*x^9", "x + 0*(1/y)", "log(x + 1)^0", "tan(1.58*x)",
		"x/y", "(x + 0.99)^1.5", "if(x > 0.99, log(-x), 1)", "if(x < 0, 1, 1/y)", "min(1, 2 + 1/y^2)", "x + log(-1)",
		"sqrt(q)", "x + sqrt(q + 0*x)", "1/(q + 0*x)", "log(q + 1 + 0*x)", "if(1/q < 0, x, x)", "x*tan(p + 0*x)",
	} {
		if e := onCube(t, 2, formula(text), Both); e.Range != interval.Entire() || e.Mean != interval.Entire() {
			t.Errorf("%s has the range %v and the mean %v", text, e.Range, e.Mean)
		}
	}
}

func TestOverflowAndUnderflowGiveNoFalseBound(t *testing.T) {
	for _, text := range []string{"1e308", "1.7e308", "1e309", "1e306", "1e-310", "1e-323", "1e-400"} {
		size := oracle.Decimal(text)
		for _, shape := range []string{"x", "x*y", "(2*x^2 - 1)*y^7", "x^9"} {
			e := onCube(t, 2, formula(text+"*("+shape+")"), Both)
			if !oracle.Between(e.Range.Lo, size, e.Range.Hi) || !oracle.Between(e.Range.Lo, oracle.Neg(size), e.Range.Hi) ||
				!e.Mean.Contains(0) {
				t.Errorf("%s·%s has the range %v and the mean %v", text, shape, e.Range, e.Mean)
			}
		}
	}
}

func TestOnlyIntervalsOfRealNumbersAreKept(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, x := range []interval.Interval{{Lo: inf, Hi: inf}, {Lo: -inf, Hi: -inf}, {Lo: nan}, {Hi: nan}, {Lo: 1}} {
		if got := orEntire(x); got != interval.Entire() {
			t.Errorf("from %v to %v gives %v", x.Lo, x.Hi, got)
		}
	}
	for _, x := range []interval.Interval{{Hi: inf}, {Lo: -inf}, {}} {
		if got := orEntire(x); got != x {
			t.Errorf("%v gives %v", x, got)
		}
	}
}

func TestMoreParametersThanVariablesAreEnclosed(t *testing.T) {
	const count = 40
	n := expr.Int(0)
	for range count {
		n = expr.Add(n, expr.Mul(ranged(1, 2), formula("x + 1")))
	}
	_, parameters := Lift(n)
	if e := onCube(t, 1, n, Both); len(parameters) != 27 || !isTight(e.Range, 0, 4*count, 40) {
		t.Errorf("%d parameters are lifted, and the range is %v", len(parameters), e.Range)
	}
}

// A sampler compares formulas in a spline with the oracle, on all pieces of a layout with breaks that are no doubles.
type sampler struct {
	*rand.Rand
	cover *spline.Cover
	axes  []oracle.SplineAxis
	u     []float64
}

func newSampler(t *testing.T, r *rand.Rand, dim int) sampler {
	s, m := sampler{Rand: r}, spline.Mesh{}
	breaks := []*big.Float{oracle.Decimal("0.1"), over(oracle.Pi(), of(4)), oracle.Decimal("1.3")}
	for range dim {
		first := r.Float64() / 2
		knots := [][]float64{{0, first, first + math.Pow(1e-4, r.Float64())/2, 1}, {0, r.Float64(), 1}}
		m, s.axes = append(m, knots), append(s.axes, oracle.SplineAxis{Degree: 7, Breaks: breaks, Knots: knots})
	}
	s.cover = coverOf(t, m, "0.1", "pi/4", "1.3")
	level, spread := r.NormFloat64(), math.Pow(1e-3, r.Float64())
	for range m.Len() {
		s.u = append(s.u, level+spread*r.NormFloat64())
	}
	return s
}

// at returns the product of the coordinates and a source's value, at a random point of a box. It favours the sides.
func (s sampler) at(region spline.Region, box int, source spline.Source) (u, x *big.Float) {
	var splines []oracle.BSplines
	x = of(1)
	for axis, strip := range region.Strips {
		if source.Beyond && axis == region.Beyond.Axis {
			strip = region.Beyond
		}
		w, order := strip.Windows[region.Windows(box)[axis]], 0
		if axis == source.Axis {
			order = source.Order
		}
		part := []float64{0, 1, s.Float64()}[s.IntN(3)]
		point := oracle.SplinePoint{Segment: strip.Segment, Cell: w.Cell, Part: of(w.Lo + part*(w.Hi-w.Lo))}
		splines, x = append(splines, s.axes[axis].At(point, order)), times(x, s.axes[axis].Coordinate(point))
	}
	return oracle.SplineSum(splines, func(i int) *big.Float { return of(s.u[i]) }), x
}

func TestRandomFormulasOfSplinesAreEnclosed(t *testing.T) {
	r, bounded := rand.New(rand.NewPCG(63, 3)), 0
	for run := range 300 {
		dim := []int{1, 1, 1, 1, 1, 2, 2, 2, 2, 3}[run%10]
		s, f := newSampler(t, r, dim), oracle.RandomFormula(r, 1+r.IntN(4-dim))
		region := s.cover.Piece(r.IntN(len(s.cover.Layout.Patches) + r.IntN(2)*len(s.cover.Layout.Faces)))
		source, field := spline.Source{Beyond: region.Beyond != nil}, r.IntN(Beyond)
		if source.Beyond {
			field = Beyond
		}
		u := Value(field)
		if r.IntN(3) == 0 {
			source.Axis, source.Order = r.IntN(dim), 1+r.IntN(2)
			u = Derivative(field, source.Axis, source.Order)
		}
		fields := make([]spline.Field, Beyond)
		fields[field%Beyond] = spline.Field{{Weight: 1, Coefficients: s.u}}
		n := parse(f.Text, expr.Scope{"u": u, "x": formula("x*y*z"[:2*dim-1])})
		Compile(n).Enclose(region, fields, Both, func(box int, e Enclosure) {
			if e.Range == interval.Entire() || r.IntN(region.Len()) >= 3 {
				return
			}
			bounded++
			for range 3 {
				// The oracle also gives nil for what is too large or too small to judge.
				if want := f.At(s.at(region, box, source)); want != nil && !oracle.Near(e.Range.Lo, want, e.Range.Hi) {
					t.Fatalf("run %d: %s is %v in box %d, which is not in %v", run, f.Text, want, box, e.Range)
				}
			}
		})
	}
	if bounded < 450 {
		t.Errorf("only %d boxes have a bound", bounded)
	}
}

// The terms are of size 1, and the residual is 0. Its enclosure must shrink with the eighth power of the cells.
func TestAResidualIsEnclosedToHighOrder(t *testing.T) {
	knots := make([]float64, 31)
	for i := range knots {
		knots[i] = float64(i) / 30
	}
	cover, visits := coverOf(t, spline.Mesh{{knots}, {{0, 0.05, 0.1, 1}}}, "0", "1"), 0
	r := cover.Piece(0)
	Compile(formula("sinh(x + y) - sinh(x)*cosh(y) - cosh(x)*sinh(y)")).Enclose(r, nil, Both, func(box int, e Enclosure) {
		visits++
		if !e.Range.Contains(0) || !e.Mean.Contains(0) || r.Windows(box)[1] < 2 && e.Range.Mag() > 1e-11 {
			t.Errorf("box %d has the range %v and the mean %v", box, e.Range, e.Mean)
		}
	})
	if visits != 90 {
		t.Errorf("%d boxes were visited", visits)
	}
}

// The mean of u′·exp(u) over a cell is the difference of exp(u) between its ends, over its length.
func TestMeansAreThoseOfAntiderivatives(t *testing.T) {
	r := rand.New(rand.NewPCG(63, 4))
	f := Compile(expr.Mul(Derivative(0, 0, 1), formula("exp(u)")))
	for range 40 {
		s, segment := newSampler(t, r, 1), r.IntN(2)
		f.Enclose(s.cover.Piece(segment), []spline.Field{{{Weight: 1, Coefficients: s.u}}}, Both, func(cell int, e Enclosure) {
			var x, y [2]*big.Float
			for end := range 2 {
				point := oracle.SplinePoint{Segment: segment, Cell: cell, Part: of(float64(end))}
				u := oracle.SplineSum([]oracle.BSplines{s.axes[0].At(point, 0)}, func(i int) *big.Float { return of(s.u[i]) })
				x[end], y[end] = s.axes[0].Coordinate(point), oracle.Exp(u)
			}
			want := over(minus(y[1], y[0]), minus(x[1], x[0]))
			if !e.Mean.IsBounded() || !oracle.Between(e.Mean.Lo, want, e.Mean.Hi) {
				t.Fatalf("the mean is %v, not %v", want, e.Mean)
			}
		})
	}
}

func TestEachSourceHasItsOwnVariable(t *testing.T) {
	for field := range Beyond + 1 {
		for kind := range 7 {
			n, axis, order := Value(field), kind%3, (kind/3+1)%3
			if order > 0 {
				n = Derivative(field, axis, order)
			}
			sources := Sources(expr.Add(n, formula("x*p")))
			if len(sources) != 1 || fmt.Sprint(Meaning(sources[0])) != fmt.Sprint(field, axis, order) {
				t.Errorf("field %d, axis %d, order %d has the sources %v", field, axis, order, sources)
			}
		}
	}
}

func TestPlainIntervalsOverManyBoxes(t *testing.T) {
	n := parse("sqrt(u) - z", expr.Scope{"u": expr.Variable(grid.U), "z": expr.Variable(grid.Z)})
	boxes := make([]Box, 2*chunk+3)
	for i := range boxes {
		root := float64(i)
		boxes[i] = Box{grid.Z: {Hi: 1}, grid.U: {Lo: root * root, Hi: 4 * root * root}}
	}
	boxes[chunk][grid.U].Lo = -1e-300
	for i, got := range Plainly(n, boxes) {
		if i == chunk && got != interval.Entire() || i != chunk && !isTight(got, float64(i-1), float64(2*i), 1e-12) {
			t.Errorf("box %d gives %v", i, got)
		}
	}
	if got := Plainly(n, nil); len(got) != 0 {
		t.Errorf("no boxes give %v", got)
	}
}
