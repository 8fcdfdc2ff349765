package recheck

import (
	"fmt"
	"math/big"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// A Problem is ∇·(K∇u) − Velocity·∇u = F as it was typed.
type Problem struct {
	Axes            []Axis
	Parameters      []Parameter // each may use those before it
	Fields          map[string]func(index [3]int) float64
	F, K            *syntax.Tree   // K may be nil for 1
	Inside, Outside *syntax.Tree   // the shape, if any, and the value beyond it
	Velocity        []*syntax.Tree // by axis, or nil
	AreaPower       int            // n in A(x) = xⁿ: 1 for a cylinder and 2 for a sphere
	// Undecided are the points that the run could not prove inside the shape, or outside.
	// They count as outside, although the longer numbers here may decide them.
	Undecided  map[[3]int]bool
	At         [][]*syntax.Tree // the coordinates of the points that it asks for
	Integrands map[string]*syntax.Tree
}

// A Parameter has a value, or the two ends of a range.
type Parameter struct {
	Name   string
	Values []*syntax.Tree
}

// An Axis has Points interior points. Without Ends it goes from 0 to 1.
type Axis struct {
	Points int
	Ends   []*syntax.Tree
	Sides  [2]Side
	// Slack is how far a label of a coordinate may be off besides its rounding, as where a constant is not rational.
	Slack float64
}

// A Side has a Value, a Flux, or a Transfer with its Ambient. One on the axis needs none.
type Side struct{ Value, Flux, Transfer, Ambient *syntax.Tree }

// size returns the number of points, with those of the boundary.
func (p *Problem) size() int { return p.stride(len(p.Axes)) }

// stride is the distance between neighbours along an axis, in a C array.
func (p *Problem) stride(axis int) int {
	n := 1
	for _, a := range p.Axes[:axis] {
		n *= a.Points + 2
	}
	return n
}

func (p *Problem) index(at int) (index [3]int) {
	for axis, a := range p.Axes {
		index[axis], at = at%(a.Points+2), at/(a.Points+2)
	}
	return index
}

func (p *Problem) name(at int) string {
	index := p.index(at)
	text := fmt.Sprint("[", index[0])
	for _, i := range index[1:len(p.Axes)] {
		text += fmt.Sprint(", ", i)
	}
	return text + "]"
}

// A system evaluates the equations of a problem, for one goroutine:
//
//	F_p(u) = Σ w_pq·(u_p − u_q) + source(u_p),   source = f − Σ A·g/V.
//
// The weights w are in faces.go.
type system struct {
	*Problem
	scope           exact.Scope
	cells           [3]cells
	steps           [3]*exact.Number
	f               exact.Formula
	k, kSlope       exact.Formula
	links           [3][2]link // to the lower and the upper neighbour
	inside, outside exact.Formula
	values, inflows [3][2]exact.Formula // an inflow is A·g/V
}

func newSystem(p *Problem) *system {
	s, scope := &system{Problem: p}, exact.Scope{Names: map[string]exact.Formula{}}
	const mostRemembered = 1 << 18
	if p.size() > mostRemembered {
		scope.Forgets = 1<<len(p.Axes) - 1
	}
	compile := func(t *syntax.Tree) exact.Formula {
		if t == nil {
			return exact.Formula{}
		}
		return scope.Remembered(scope.Compile(t))
	}
	constant := func(t *syntax.Tree) *exact.Number { return compile(t).At(nil) }
	for _, parameter := range p.Parameters {
		value := constant(parameter.Values[0])
		if last := constant(parameter.Values[len(parameter.Values)-1]); !exact.AtMost(last, value) {
			value = exact.Hull(value, last)
		}
		scope.Names[parameter.Name] = exact.Constant(value)
	}
	scope.Names["u"] = exact.Formula{At: func(s *exact.Site) *exact.Number { return s.U }, Uses: exact.UsesU}
	for name, field := range p.Fields {
		scope.Names[name] = fieldFormula(field, len(p.Axes))
	}
	for axis, a := range p.Axes {
		from, to := exact.Int(0), exact.Int(1)
		if a.Ends != nil {
			from, to = constant(a.Ends[0]), constant(a.Ends[1])
		}
		s.steps[axis] = exact.Div(exact.Sub(to, from), exact.Int(a.Points+1))
		scope.Names["xyz"[axis:axis+1]] = scope.Remembered(exact.Formula{Uses: 1 << axis,
			At: func(s *exact.Site) *exact.Number {
				way := exact.Rat(big.NewRat(int64(s.Halves[axis]), int64(2*a.Points+2)))
				return exact.Add(exact.Mul(exact.Sub(exact.Int(1), way), from), exact.Mul(way, to))
			}})
	}
	s.scope = scope
	s.f, s.inside, s.outside = compile(p.F), compile(p.Inside), compile(p.Outside)
	s.k = exact.Constant(exact.Int(1))
	if p.K != nil {
		s.k = compile(p.K)
	}
	if s.hasNonlinearWeights() {
		s.kSlope = compile(exact.Derivative(p.K, "u"))
	}
	for axis, a := range p.Axes {
		c := cells{axis: axis, last: 2*a.Points + 2, step: s.steps[axis], x: scope.Names["xyz"[axis:axis+1]]}
		if axis == 0 {
			c.power = p.AreaPower
		}
		s.cells[axis] = c
		velocity := exact.Constant(exact.Int(0))
		if p.Velocity != nil {
			velocity = compile(p.Velocity[axis])
		}
		for end, side := range a.Sides {
			s.links[axis][end] = newLink(scope, c, 2*end-1, s.k, velocity)
			s.values[axis][end] = compile(side.Value)
			s.inflows[axis][end] = c.inflow(scope, compile(side.inflow()))
		}
	}
	return s
}

func (s Side) inflow() *syntax.Tree {
	if s.Transfer == nil {
		return s.Flux
	}
	gap := &syntax.Tree{Op: syntax.Sub, Args: []*syntax.Tree{s.Ambient, {Op: syntax.Name, Name: "u"}}}
	return &syntax.Tree{Op: syntax.Mul, Args: []*syntax.Tree{s.Transfer, gap}}
}

// fieldFormula takes the mean of the two points around a half step.
func fieldFormula(field func([3]int) float64, axes int) exact.Formula {
	return exact.Formula{Uses: 1<<axes - 1, At: func(s *exact.Site) *exact.Number {
		var before, after [3]int
		for axis, halves := range s.Halves {
			before[axis], after[axis] = halves/2, (halves+1)/2
		}
		return exact.Div(exact.Add(exact.Double(field(before)), exact.Double(field(after))), exact.Int(2))
	}}
}

func siteOf(index [3]int) *exact.Site {
	return &exact.Site{Halves: [3]int{2 * index[0], 2 * index[1], 2 * index[2]}}
}

// side returns which side of an axis a point is on, or -1.
func (s *system) side(index [3]int, axis int) int {
	if index[axis] > 0 && index[axis] <= s.Axes[axis].Points {
		return -1
	}
	return min(index[axis], 1)
}

func (s *system) isInside(index [3]int) bool {
	return s.Inside == nil || !s.Undecided[index] && exact.Less(exact.Int(0), s.inside.At(siteOf(index)))
}

// given reports whether a point is no unknown, and returns its value then.
func (s *system) given(at int) (value *exact.Number, isGiven bool) {
	index := s.index(at)
	if !s.isInside(index) {
		return s.outside.At(siteOf(index)), true
	}
	for axis, a := range s.Axes {
		if end := s.side(index, axis); end >= 0 && a.Sides[end].Value != nil {
			return s.values[axis][end].At(siteOf(index)), true
		}
	}
	return nil, false
}

// source is undefined unless it is proved continuous on u.
func (s *system) source(at int, u *exact.Number) *exact.Number {
	index := s.index(at)
	site := siteOf(index)
	site.U, site.Continuous = u, true
	sum := s.f.At(site)
	for axis := range s.Axes {
		if end := s.side(index, axis); end >= 0 {
			sum = exact.Sub(sum, s.inflows[axis][end].At(site))
		}
	}
	return sum
}
