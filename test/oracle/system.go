package oracle

import "math/big"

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

// A Problem is ∇·(K·KFactor(u)·∇u) − Velocity·∇u = F, to be discretised as docs/jobs.md says.
type Problem struct {
	Axes     []Axis
	K        func(Place) *big.Float
	KFactor  func(u *big.Float) *big.Float // nil for 1
	Velocity []func(Place) *big.Float      // by axis, or nil
	Geometry Geometry
	F        func(p Place, u *big.Float) *big.Float
	Inside   func(Place) bool // nil for the whole box
	Outside  func(Place) *big.Float

	linear bool  // F is linear in u, so Newton's steps need no damping
	root   *root // that F takes of u, if any
}

// A Geometry says whether x is a radius.
type Geometry int

// The geometries. The area at x is x to this power.
const (
	Cartesian Geometry = iota
	Cylindrical
	Spherical
)

// An equation is Σ gain(u, neighbour) + rest(u) = 0.
type equation struct {
	at         int
	neighbours []int
	gains      []func(u, neighbour *big.Float) *big.Float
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

// area returns A at a place on the way along an axis.
func (p *Problem) area(axis int, at Place) *big.Float {
	if axis > 0 {
		return Of(1)
	}
	return PowInt(at.X[0], int(p.Geometry))
}

// volume returns the integral of A over a point's cell along an axis.
func (p *Problem) volume(axis int, at Place) *big.Float {
	before, after, n := at.Index, at.Index, 1
	before[axis] = max(before[axis]-1, 0)
	after[axis] = min(after[axis]+1, p.Axes[axis].Points+1)
	if axis == 0 {
		n += int(p.Geometry)
	}
	from, to := p.place(at.Index, before).X[axis], p.place(at.Index, after).X[axis]
	return Div(Sub(PowInt(to, n), PowInt(from, n)), Of(float64(n)))
}

func (p *Problem) equation(at Place) equation {
	e := equation{at: p.Offset(at.Index), rest: func(u *big.Float) *big.Float { return Neg(p.F(at, u)) }}
	for axis, a := range p.Axes {
		volume, i := p.volume(axis, at), at.Index[axis]
		if i == 0 || i == a.Points+1 {
			rest, inflow, factor := e.rest, a.Sides[min(i, 1)].Inflow, Div(p.area(axis, at), volume)
			e.rest = func(u *big.Float) *big.Float { return Add(rest(u), Mul(factor, inflow(at, u))) }
		}
		for _, j := range [2]int{i - 1, i + 1} {
			other := at.Index
			if j >= 0 && j <= a.Points+1 {
				other[axis] = j
				e.neighbours = append(e.neighbours, p.Offset(other))
				e.gains = append(e.gains, p.gain(axis, p.place(at.Index, other), volume))
			}
		}
	}
	return e
}

// gain returns A·k·B(d·b·h/k)·(neighbour − u)/(h·V), given the place half-way to the neighbour.
func (p *Problem) gain(axis int, half Place, volume *big.Float) func(u, neighbour *big.Float) *big.Float {
	h, drift, k := p.Axes[axis].step(), Of(0), p.K(half)
	if p.Velocity != nil {
		drift = Mul(Mul(h, Of(float64(half.Next[axis]-half.Index[axis]))), p.Velocity[axis](half))
	}
	factor := Div(p.area(axis, half), Mul(h, volume))
	if p.KFactor == nil {
		weight := Mul(factor, fitted(k, drift))
		return func(u, neighbour *big.Float) *big.Float { return Mul(weight, Sub(neighbour, u)) }
	}
	return func(u, neighbour *big.Float) *big.Float {
		k := Mul(k, p.KFactor(Mul(Add(u, neighbour), Of(0.5))))
		return Mul(Mul(factor, fitted(k, drift)), Sub(neighbour, u))
	}
}

// fitted returns k·B(drift/k), as drift/(e^(drift/k) − 1).
func fitted(k, drift *big.Float) *big.Float {
	const farthest = 1e4 // beyond this, e^−|t| is lost beside 1 at any precision used here
	switch t := Div(drift, k); {
	case t.Sign() == 0:
		return k
	case t.MantExp(nil) < -8:
		return Div(drift, taylor(t, 1, 1, 1))
	case Float(Abs(t)) > farthest:
		return Mul(Sub(Abs(drift), drift), Of(0.5))
	default:
		return Div(drift, Sub(Exp(t), Of(1)))
	}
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

// Below reports whether a < b, for numbers that are equal or well apart. The
// oracle rounds coordinates, so one that is on an edge may seem to be beside it.
func Below(a, b *big.Float) bool { return Sub(b, a).Cmp(Of(0x1p-300)) > 0 }
