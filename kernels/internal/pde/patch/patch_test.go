package patch

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

var scope = expr.Scope{
	"x": expr.Variable(grid.X), "y": expr.Variable(grid.Y), "z": expr.Variable(grid.Z), "u": expr.Variable(grid.U),
	"ranged": expr.Constant(interval.Interval{Lo: 0.25, Hi: 0.75}),
	"root":   expr.Apply(expr.OpSqrt, expr.Number(0.5)),
}

func parse(text string, form syntax.Form) *expr.Node {
	tree, err := syntax.Parse(text, syntax.Scope{Names: []string{"ranged", "root", "u", "x", "y", "z"}}, form)
	if err != nil {
		panic(err)
	}
	return expr.Build(tree, scope)
}

func formula(text string) *expr.Node { return parse(text, syntax.Value) }

// problem is on the unit box. Side i has the value i, and the shape has 6.
func problem(dim int, f string) *grid.Problem {
	p := &grid.Problem{F: formula(f), K: expr.Int(1), Outside: grid.Side{Value: expr.Int(Shape), Key: "all"}}
	for axis := range dim {
		sides := [2]grid.Side{{Value: expr.Int(2 * axis)}, {Value: expr.Int(2*axis + 1)}}
		p.Axes = append(p.Axes, grid.Axis{From: expr.Int(0), To: expr.Int(1), Sides: sides})
	}
	return p
}

func shaped(dim int, inside string) *grid.Problem {
	p := problem(dim, "0")
	p.Inside = parse(inside, syntax.Condition)
	return p
}

func cut(t *testing.T, p *grid.Problem, integrands ...*expr.Node) *Layout {
	t.Helper()
	l, err := Cut(p, integrands)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// breaksOf spells those inside the domain, with a semicolon between axes.
func breaksOf(l *Layout) string {
	var axes []string
	for _, breaks := range l.Breaks {
		var places []string
		for _, b := range breaks[1 : len(breaks)-1] {
			if b.Exact != nil {
				places = append(places, b.Exact.RatString())
			} else {
				places = append(places, fmt.Sprintf("%.4f", b.Value.Mid()))
			}
		}
		axes = append(axes, strings.Join(places, " "))
	}
	return strings.Join(axes, ";")
}

func branches(n *expr.Node) bool {
	return slices.Contains([]expr.Op{expr.OpLess, expr.OpAbs, expr.OpMin, expr.OpMax}, n.Op) ||
		slices.ContainsFunc(n.Args, branches)
}

func TestBreaksAreReadFromTheFormulas(t *testing.T) {
	for _, c := range []struct {
		f, breaks string
		remains   bool // on some patch, a comparison or a kink
	}{
		{"if(x < 0.4, 1, 2)", "2/5;", false},
		{"if(1 - 3*y >= 0, 1, 2)", ";1/3", false},
		{"abs(x - 0.1) + min(y, 0.7) + max(2*y, 1 - y)", "1/10;1/3 7/10", false},
		{"if(abs(x - 0.5) < 0.1, 1, 2)", "2/5 1/2 3/5;", false},
		{"if(max(x, y) < 0.3, 1, 2)", "3/10;3/10", false},
		{"if(0.3 < min(x, y), 1, 2)", "3/10;3/10", false},
		{"abs(x - 0.1) + abs(x - 0.1 - 1e-20)", "1/10 10000000000000000001/100000000000000000000;", false},
		{"if(x < pi/4, 1, 2)", "0.7854;", false},
		{"if(root < y, 1, 2) + if(y <= root, 1, 2)", ";0.7071", false},
		{"if(x < 0, 1, 2) + if(x < 1, 1, 2) + abs(y - 3)", ";", false},
		{"abs(x*y + 1) + abs(x*y - 2) + if(x < ranged + 1, 1, 2)", ";", false},
		{"if(x < ranged, 1, 2)", ";", true},
		{"if(x < pi/4, 1, 2) + if(x < atan(1), 1, 2)", "0.7854;", true},
		{"if(x^2 < 0.25, 1, 2)", ";", true},
		{"if(x*y < 0.25, 1, 2)", ";", true},
		{"if(0 < x*y, 1, 2)", ";", true},
		{"if(x < y, 1, 2)", ";", true},
		{"abs(u - x)", ";", true},
		{"if(x*(ranged - 0.5) < 0, 1, 2)", ";", true},
		{"if(sqrt(x - 0.5) < 2, 1, 2)", ";", true},
		{"if(x + 0*log(y - 0.5) < 2, 1, 2)", ";", true},
		{"if(min(x, 2 + sqrt(y - 0.5)) < 1.5, 1, 2)", ";", true},
	} {
		l := cut(t, problem(2, c.f))
		remains := slices.ContainsFunc(l.Patches, func(p *Patch) bool { return branches(p.F) })
		if got := breaksOf(l); got != c.breaks || remains != c.remains {
			t.Errorf("%s has the breaks %q, and branches remain: %v", c.f, got, remains)
		}
	}
}

func TestEveryFormulaOfTheProblemGivesBreaks(t *testing.T) {
	p := problem(2, "abs(x - 0.1)")
	p.K, p.Velocity = formula("if(x < 0.2, 1, 2)"), []*expr.Node{formula("abs(x - 0.3)"), formula("abs(y - 0.4)")}
	p.Axes[0].Sides = [2]grid.Side{{Value: formula("abs(y - 0.5)")}, {Inflow: formula("u*abs(x*y - 0.6)")}}
	if got := breaksOf(cut(t, p, formula("abs(y - 0.7)"))); got != "1/10 1/5 3/10;2/5 1/2 3/5 7/10" {
		t.Errorf("the breaks are %s", got)
	}
}

func TestARationalBreakFarFromTheOriginIsKept(t *testing.T) {
	p := problem(1, "if(x < 6371000.3, 1, 2)")
	p.Axes[0].From, p.Axes[0].To = expr.Int(6371000), expr.Int(6371001)
	if got := breaksOf(cut(t, p)); got != "63710003/10" {
		t.Errorf("the breaks are %q", got)
	}
}

// A point has x, y, z and u.
type point [4]*big.Rat

// valueOf substitutes the point, which folds a formula of rationals to its exact value.
func (p point) valueOf(n *expr.Node) *big.Rat {
	with := map[expr.Var]*expr.Node{}
	for v, x := range p {
		with[expr.Var(v)] = expr.Rational(x)
	}
	return expr.Substitute(n, with).Exact
}

// A piecewise formula comes with its value in fractions.
type piecewise struct {
	text string
	at   func(point) *big.Rat
}

func randomLine(r *rand.Rand, dim int) piecewise {
	v, slope, shift := r.IntN(dim), int64(r.IntN(3)+1), big.NewRat(int64(r.IntN(6)), 5)
	switch r.IntN(12) {
	case 0:
		v = int(grid.U)
	case 1, 2, 3:
		return piecewise{"(" + shift.String() + ")", func(point) *big.Rat { return shift }}
	case 4, 5, 6:
		return piecewise{"xyzu"[v : v+1], func(p point) *big.Rat { return p[v] }}
	case 7, 8:
		slope = -slope
	}
	return piecewise{fmt.Sprintf("(%d*(%c - %v))", slope, "xyzu"[v], shift), func(p point) *big.Rat {
		gap := new(big.Rat).Sub(p[v], shift)
		return gap.Mul(gap, big.NewRat(slope, 1))
	}}
}

func randomPiecewise(r *rand.Rand, dim, depth int) piecewise {
	if depth == 0 {
		return randomLine(r, dim)
	}
	a, b := randomPiecewise(r, dim, r.IntN(depth)), randomPiecewise(r, dim, r.IntN(depth))
	either := func(text string, isFirst func(point) bool) piecewise {
		return piecewise{text, func(p point) *big.Rat {
			if isFirst(p) {
				return a.at(p)
			}
			return b.at(p)
		}}
	}
	switch r.IntN(7) {
	case 0:
		return piecewise{"abs(" + a.text + ")", func(p point) *big.Rat { return new(big.Rat).Abs(a.at(p)) }}
	case 1:
		return either("min("+a.text+", "+b.text+")", func(p point) bool { return a.at(p).Cmp(b.at(p)) < 0 })
	case 2:
		return either("max("+a.text+", "+b.text+")", func(p point) bool { return a.at(p).Cmp(b.at(p)) > 0 })
	case 3:
		return piecewise{a.text + "*" + b.text, func(p point) *big.Rat { return new(big.Rat).Mul(a.at(p), b.at(p)) }}
	}
	left, right, relation := randomPiecewise(r, dim, depth-1), randomLine(r, dim), r.IntN(4)
	condition := left.text + []string{" < ", " <= ", " > ", " >= "}[relation] + right.text
	return either("if("+condition+", "+a.text+", "+b.text+")", func(p point) bool {
		order := left.at(p).Cmp(right.at(p))
		return []bool{order < 0, order <= 0, order > 0, order >= 0}[relation]
	})
}

// within draws a point of a patch's open box, often very near a side.
func within(r *rand.Rand, l *Layout, inside *Patch) (p point) {
	const parts = 1 << 60
	for v := range p {
		p[v] = big.NewRat([]int64{1, parts / 2, parts - 1, 1 + r.Int64N(parts-1)}[r.IntN(4)], parts)
		if v < l.Dim {
			ends := l.Breaks[v][inside.Segment[v]:]
			p[v].Mul(p[v], new(big.Rat).Sub(ends[1].Exact, ends[0].Exact)).Add(p[v], ends[0].Exact)
		}
	}
	return p
}

func TestPatchesAndFacesHaveTheProblemsValues(t *testing.T) {
	r, resolved := rand.New(rand.NewPCG(61, 1)), 0
	for range 500 {
		dim := 1 + r.IntN(3)
		f, axis, end := randomPiecewise(r, dim, 3), r.IntN(dim), r.IntN(2)
		p := problem(dim, f.text)
		p.Axes[axis].Sides[end] = grid.Side{Inflow: p.F}
		l := cut(t, p)
		for _, inside := range l.Patches {
			if branches(p.F) && !branches(inside.F) {
				resolved++
			}
			for range 3 {
				if at := within(r, l, inside); at.valueOf(inside.F).Cmp(f.at(at)) != 0 {
					t.Fatalf("%s is %v at %v, not %v", f.text, f.at(at), at, at.valueOf(inside.F))
				}
			}
		}
		for _, face := range l.Faces {
			if face.Inflow == nil {
				continue
			}
			at := within(r, l, face.Patch)
			at[axis] = big.NewRat(int64(end), 1)
			if face.Side != 2*axis+end || face.Inflow.Has(expr.Var(axis)) || at.valueOf(face.Inflow).Cmp(f.at(at)) != 0 {
				t.Fatalf("%s is %v at %v, not %v on side %d", f.text, f.at(at), at, at.valueOf(face.Inflow), face.Side)
			}
		}
	}
	if resolved < 300 {
		t.Errorf("only %d patches lost their branches", resolved)
	}
}

// facesOf spells each patch's faces in turn: its side, or > for an interface.
func facesOf(t *testing.T, l *Layout) string {
	var patches []string
	for _, p := range l.Patches {
		text := ""
		for _, f := range l.Faces {
			next := p.Segment
			next[f.Axis]++
			switch {
			case f.Patch != p:
			case f.Beyond != nil && f.Beyond.Segment == next && f.End == 1 && f.Value == nil && f.Inflow == nil:
				text += ">"
			case f.Beyond == nil && f.Value.Is(float64(f.Side)) && (f.Side == Shape || f.Side == 2*f.Axis+f.End):
				text += fmt.Sprint(f.Side)
			default:
				t.Errorf("a face is %+v", f)
			}
		}
		patches = append(patches, text)
	}
	return strings.Join(patches, " ")
}

func TestShapesHaveTheirFaces(t *testing.T) {
	for _, c := range []struct {
		dim           int
		inside, faces string
	}{
		{2, "x < 0.5 or y < 0.5", "0>2> 126 063"},
		{2, "x <= 0.5 or y <= 0.5", "0>2> 126 063"},
		{2, "x < root or pi/4 > y", "0>2> 126 063"},
		{2, "x <= root or y <= pi/4", "0>2> 126 063"},
		{2, "x < 0.5 or x > 0.5 or y < 0.5", "0>2> 12> 063 613"}, // a slit
		{1, "x < 0.5 or x >= 0.5", "0> 1"},
		{1, "abs(x - 0.5) > 0", "06 61"},
		{1, "x > 0 and x <= 1", "61"},
		{3, "z >= 0.5", "012365"},
	} {
		if got := facesOf(t, cut(t, shaped(c.dim, c.inside))); got != c.faces {
			t.Errorf("%s has the faces %s, not %s", c.inside, got, c.faces)
		}
	}
}

// The edge of a closed shape is inside. So its value is the limit of those outside, as on a grid.
func TestAClosedShapeTakesTheValuesOutsideIt(t *testing.T) {
	const closed, open = "x >= 0.25 and x <= 0.75", "x > 0.25 and x < 0.75"
	for _, c := range []struct {
		inside, all string
		left, right interval.Interval
	}{
		{closed, "if(x < 0.25, 100, 0)", interval.Point(100), interval.Point(0)},
		{closed, "if(x <= 0.75, 4*x, 7)", interval.Point(1), interval.Point(7)},
		{closed, "if(x^2 < 0.0625, 100, 0)", interval.Interval{Hi: 100}, interval.Point(0)},
		{closed, "if(x^2 < 0.07, 100, 0)", interval.Point(100), interval.Point(0)},
		{closed, "if(x^2 < 0.06, 100, 0)", interval.Point(0), interval.Point(0)},
		{open, "if(x < 0.25, 100, 0)", interval.Point(0), interval.Point(0)},
		{open, "if(x <= 0.75, 4*x, 7)", interval.Point(1), interval.Point(3)},
	} {
		p := shaped(1, c.inside)
		p.Outside.Value = formula(c.all)
		faces := cut(t, p).Faces
		if len(faces) != 2 || faces[0].Value.Value != c.left || faces[1].Value.Value != c.right {
			t.Errorf("%s around %s gives %v and %v", c.all, c.inside, faces[0].Value.Value, faces[1].Value.Value)
		}
	}
}

func TestTheAxisHasNoFace(t *testing.T) {
	p := problem(1, "abs(x - 0.5)")
	p.Geometry, p.Axes[0].Sides[1] = grid.Spherical, grid.Side{Inflow: expr.Int(0)}
	l := cut(t, p)
	if len(l.Faces) != 2 || l.HasDirichlet() || !l.TouchesAxis(l.Patches[0]) || l.TouchesAxis(l.Patches[1]) {
		t.Errorf("a ball has %d faces, and one with a value: %v", len(l.Faces), l.HasDirichlet())
	}
	p.Axes[0].From = formula("0.1")
	l = cut(t, p)
	if len(l.Faces) != 3 || !l.HasDirichlet() || l.TouchesAxis(l.Patches[0]) || l.Length(0, 0).Exact.String() != "2/5" {
		t.Errorf("a shell has %d faces, and one with a value: %v", len(l.Faces), l.HasDirichlet())
	}
}

// layers returns a formula that cuts each of some axes into so many.
func layers(axes string, n int) string {
	text := "0"
	for _, axis := range axes {
		for i := 1; i < n; i++ {
			text += fmt.Sprintf(" + abs(%c - %d/%d)", axis, i, n)
		}
	}
	return text
}

func TestWhatCannotBeCutIsRefused(t *testing.T) {
	for i, c := range []struct {
		problem *grid.Problem
		message string
	}{
		{shaped(2, "x^2 + y^2 < 1"), "not plainly made of boxes"},
		{shaped(2, "x < y"), "not plainly made of boxes"},
		{shaped(1, "x < ranged"), "not plainly made of boxes"},
		{shaped(1, "(x - 0.5)^2 > 0"), "not plainly made of boxes"},
		{shaped(1, "x > 1"), "no part of the domain"},
		{problem(1, layers("x", MaxSegments+1)), "which is the limit"},
		{problem(1, layers("x", 2*MaxSegments)), "which is the limit"},
		{problem(3, layers("xyz", 9)), "which is the limit"},
	} {
		var fault *grid.Fault
		if _, err := Cut(c.problem, nil); !errors.As(err, &fault) || !strings.Contains(fault.Message, c.message) {
			t.Errorf("case %d gives %v", i, err)
		}
	}
	if l := cut(t, problem(1, layers("x", MaxSegments))); len(l.Patches) != MaxSegments {
		t.Errorf("%d layers give %d patches", MaxSegments, len(l.Patches))
	}
}
