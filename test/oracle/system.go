package oracle

import (
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"
)

// A Place is the indices and the coordinates of a point, or of the middle
// between a point and the next. Absent axes are 0.
type Place struct {
	Index, Next [3]int // the same, at a point
	X           [3]*big.Float
}

// A Side has a Value, or else the Inflow k·∂u/∂n.
type Side struct {
	Value  func(Place) *big.Float
	Inflow func(p Place, u *big.Float) *big.Float
}

// An Axis has Points interior points.
type Axis struct {
	Points   int
	From, To *big.Float
	Sides    [2]Side
}

// A Problem is ∇·(K∇u) = F, to be discretised as docs/jobs.md says.
type Problem struct {
	Axes    []Axis
	K       func(Place) *big.Float
	F       func(p Place, u *big.Float) *big.Float
	Inside  func(Place) bool // nil for the whole box
	Outside func(Place) *big.Float

	linear bool // F is linear in u, so Newton's steps need no damping
}

// An equation is Σ weight·(neighbour − u) + rest(u) = 0.
type equation struct {
	at         int
	neighbours []int
	weights    []*big.Float
	rest       func(u *big.Float) *big.Float
}

// Size returns the number of points, with those of the boundary.
func (p *Problem) Size() int {
	n := 1
	for _, a := range p.Axes {
		n *= a.Points + 2
	}
	return n
}

// Offset returns where a point is in a C array of the grid.
func (p *Problem) Offset(index [3]int) (at int) {
	for axis := len(p.Axes) - 1; axis >= 0; axis-- {
		at = at*(p.Axes[axis].Points+2) + index[axis]
	}
	return at
}

// Index is the inverse of Offset.
func (p *Problem) Index(at int) (index [3]int) {
	for axis, a := range p.Axes {
		index[axis], at = at%(a.Points+2), at/(a.Points+2)
	}
	return index
}

func (a Axis) step() *big.Float { return Div(Sub(a.To, a.From), Of(float64(a.Points+1))) }

func (p *Problem) place(index, next [3]int) Place {
	place := Place{index, next, [3]*big.Float{Of(0), Of(0), Of(0)}}
	for axis, a := range p.Axes {
		place.X[axis] = Add(a.From, Mul(a.step(), Of(float64(index[axis]+next[axis])/2)))
	}
	return place
}

// given returns the value of a point that is no unknown, or nil.
func (p *Problem) given(at Place) *big.Float {
	if p.Inside != nil && !p.Inside(at) {
		return p.Outside(at)
	}
	for axis, a := range p.Axes {
		for end, index := range [2]int{0, a.Points + 1} {
			if at.Index[axis] == index && a.Sides[end].Value != nil {
				return a.Sides[end].Value(at)
			}
		}
	}
	return nil
}

func (p *Problem) equation(at Place) equation {
	e := equation{at: p.Offset(at.Index), rest: func(u *big.Float) *big.Float { return Neg(p.F(at, u)) }}
	for axis, a := range p.Axes {
		h, i := a.step(), at.Index[axis]
		factor := Div(Of(1), Mul(h, h))
		if i == 0 || i == a.Points+1 {
			rest, inflow := e.rest, a.Sides[min(i, 1)].Inflow
			factor = Add(factor, factor)
			e.rest = func(u *big.Float) *big.Float { return Add(rest(u), Div(Mul(Of(2), inflow(at, u)), h)) }
		}
		for _, j := range [2]int{i - 1, i + 1} {
			other := at.Index
			if j >= 0 && j <= a.Points+1 {
				other[axis] = j
				e.neighbours = append(e.neighbours, p.Offset(other))
				e.weights = append(e.weights, Mul(factor, p.K(p.place(at.Index, other))))
			}
		}
	}
	return e
}

// Place returns that of the point at an offset.
func (p *Problem) Place(at int) Place { return p.place(p.Index(at), p.Index(at)) }

// Unknowns returns the offsets of the points that have no given value.
func (p *Problem) Unknowns() (unknowns []int) {
	for at := range p.Size() {
		if p.given(p.Place(at)) == nil {
			unknowns = append(unknowns, at)
		}
	}
	return unknowns
}

// Solve returns the solution that Newton's method finds from a constant, as a C
// array, with the offsets of its unknowns. It is right to about 60 digits. The
// solution is nil if the method does not converge.
func (p *Problem) Solve(from float64) (u []*big.Float, unknowns []int) {
	return p.SolveFrom(func(int) *big.Float { return Of(from) })
}

// SolveFrom is Solve with a start for each offset.
func (p *Problem) SolveFrom(start func(at int) *big.Float) (u []*big.Float, unknowns []int) {
	u = make([]*big.Float, p.Size())
	var equations []equation
	for at := range u {
		place := p.Place(at)
		if u[at] = p.given(place); u[at] == nil {
			u[at], equations, unknowns = start(at), append(equations, p.equation(place)), append(unknowns, at)
		}
	}
	if len(equations) == 0 {
		return nil, nil
	}
	var factors mat.LU
	step := mat.NewVecDense(len(equations), nil)
	for round, size := 0, 1.0; round < 200; round++ {
		if size > 1e-12 {
			factors.Factorize(jacobian(equations, u))
		}
		if factors.SolveVecTo(step, false, residual(equations, u)) != nil {
			break
		}
		if size = mat.Norm(step, math.Inf(1)); size < 1e-65 {
			return u, unknowns
		}
		damping := max(1, size)
		if p.linear {
			damping = 1
		}
		for i, e := range equations {
			u[e.at] = Sub(u[e.at], Of(step.AtVec(i)/damping))
		}
	}
	return nil, nil
}

func residual(equations []equation, u []*big.Float) *mat.VecDense {
	r := mat.NewVecDense(len(equations), nil)
	for i, e := range equations {
		sum := e.rest(u[e.at])
		for n, at := range e.neighbours {
			sum = Add(sum, Mul(e.weights[n], Sub(u[at], u[e.at])))
		}
		r.SetVec(i, Float(sum))
	}
	return r
}

func jacobian(equations []equation, u []*big.Float) *mat.Dense {
	number := map[int]int{}
	for i, e := range equations {
		number[e.at] = i
	}
	j, h := mat.NewDense(len(equations), len(equations), nil), Of(0x1p-100)
	for i, e := range equations {
		diagonal := Div(Sub(e.rest(Add(u[e.at], h)), e.rest(u[e.at])), h)
		for n, at := range e.neighbours {
			diagonal = Sub(diagonal, e.weights[n])
			if column, unknown := number[at]; unknown {
				j.Set(i, column, Float(e.weights[n]))
			}
		}
		j.Set(i, i, Float(diagonal))
	}
	return j
}

// Below reports whether a < b, for numbers that are equal or well apart. The
// oracle rounds coordinates, so one that is on an edge may seem to be beside it.
func Below(a, b *big.Float) bool { return Sub(b, a).Cmp(Of(0x1p-300)) > 0 }
