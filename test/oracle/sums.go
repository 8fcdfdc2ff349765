package oracle

import (
	"math/big"
	"slices"
)

// What follows from a grid function u, as docs/results.md defines it.

func (p *Problem) isInside(at Place) bool { return p.Inside == nil || p.Inside(at) }

// interpolate returns Σ u·Π max(0, 1 − |t − i|), with t = (x − a)/h.
func (p *Problem) interpolate(u, x []*big.Float) *big.Float {
	var hats [3][]*big.Float
	for axis, a := range p.Axes {
		t := Div(Sub(x[axis], a.From), a.step())
		for i := range a.Points + 2 {
			hat := Sub(Of(1), Abs(Sub(t, Of(float64(i)))))
			hats[axis] = append(hats[axis], Mul(Add(hat, Abs(hat)), Of(0.5)))
		}
	}
	sum := Of(0)
	for at, term := range u {
		for axis := range p.Axes {
			term = Mul(term, hats[axis][p.Index(at)[axis]])
		}
		sum = Add(sum, term)
	}
	return sum
}

// cellVolume returns V, with the full angle of a cylinder or a sphere.
func (p *Problem) cellVolume(at Place) *big.Float {
	v := Of(1)
	if p.Geometry != Cartesian {
		v = Mul(Pi(), Of(2*float64(p.Geometry)))
	}
	for axis := range p.Axes {
		v = Mul(v, p.volume(axis, at))
	}
	return v
}

// integrate returns Σ V·g over the inside points, for each g.
func (p *Problem) integrate(u []*big.Float, integrands ...func(Place, *big.Float) *big.Float) []*big.Float {
	sums := slices.Repeat([]*big.Float{Of(0)}, len(integrands))
	for at := range u {
		place := p.Place(at)
		if !p.isInside(place) {
			continue
		}
		v := p.cellVolume(place)
		for i, g := range integrands {
			sums[i] = Add(sums[i], Mul(v, g(place, u[at])))
		}
	}
	return sums
}

func (p *Problem) mean(u []*big.Float) *big.Float {
	if p.Geometry != Cartesian {
		sums := p.integrate(u,
			func(_ Place, u *big.Float) *big.Float { return u },
			func(Place, *big.Float) *big.Float { return Of(1) })
		return Div(sums[0], sums[1])
	}
	sum, unknowns := Of(0), p.Unknowns()
	for _, at := range unknowns {
		sum = Add(sum, u[at])
	}
	return Div(sum, Of(float64(len(unknowns))))
}

// A sideAt is a side with the axis across it.
type sideAt struct {
	Side
	axis int
	name string
}

func (p *Problem) sidesAt(index [3]int) (dirichlet, others []sideAt) {
	for axis, a := range p.Axes {
		end := slices.Index([]int{0, a.Points + 1}, index[axis])
		if end < 0 {
			continue
		}
		side := sideAt{a.Sides[end], axis, "xyz"[axis:axis+1] + []string{"min", "max"}[end]}
		if side.Value != nil {
			dirichlet = append(dirichlet, side)
		} else {
			others = append(others, side)
		}
	}
	return dirichlet, others
}

// A ledger has the sum of each side's terms, or nil if one is not defined.
type ledger map[string]*big.Float

func (l ledger) add(name string, term *big.Float) {
	switch sum, known := l[name]; {
	case !known || term == nil:
		l[name] = term
	case sum != nil:
		l[name] = Add(sum, term)
	}
}

func (l ledger) split(sides []sideAt, term *big.Float) {
	for _, side := range sides {
		l.add(side.name, Div(term, Of(float64(len(sides)))))
	}
}

// fluxes returns those of the sides and the shape. It keeps the terms that cancel. f is nil where it is not defined.
func (p *Problem) fluxes(u []*big.Float, f func(Place, *big.Float) *big.Float) ledger {
	l := ledger{}
	for at := range u {
		place := p.Place(at)
		dirichlet, others := p.sidesAt(place.Index)
		if p.Inside == nil && dirichlet == nil && others == nil || !p.isInside(place) {
			continue
		}
		v := p.cellVolume(place)
		for _, side := range others {
			surface := Mul(p.area(side.axis, place), Div(v, p.volume(side.axis, place)))
			g := Mul(surface, side.Inflow(place, u[at]))
			l.add(side.name, g)
			l.split(dirichlet, Neg(g))
		}
		for _, side := range dirichlet {
			term := f(place, u[at])
			if term != nil {
				term = Div(Mul(v, term), Of(float64(len(dirichlet))))
			}
			l.add(side.name, term)
		}
		for axis := range p.Axes {
			p.addLink(l, u, place, axis, -1)
			p.addLink(l, u, place, axis, 1)
		}
	}
	return l
}

// addLink enters L(p, q) of an inside point and its neighbour in the direction d, if it has one.
func (p *Problem) addLink(l ledger, u []*big.Float, at Place, axis, d int) {
	index := at.Index
	index[axis] += d
	if index[axis] < 0 || index[axis] > p.Axes[axis].Points+1 {
		return
	}
	neighbour := p.place(index, index)
	inside := p.isInside(neighbour)
	dirichlet, _ := p.sidesAt(at.Index)
	if inside && dirichlet == nil {
		return
	}
	own, other := u[p.Offset(at.Index)], u[p.Offset(index)]
	if along := slices.IndexFunc(dirichlet, func(s sideAt) bool { return s.axis != axis }); inside && along >= 0 {
		own, other = dirichlet[along].Value(at), dirichlet[along].Value(neighbour)
	}
	link := Mul(p.cellVolume(at), p.gain(axis, p.place(at.Index, index), p.volume(axis, at))(own, other))
	if !inside {
		l.add("shape", link)
	}
	if across := slices.IndexFunc(dirichlet, func(s sideAt) bool { return s.axis == axis }); across >= 0 {
		dirichlet = dirichlet[across:][:1]
	}
	l.split(dirichlet, Neg(link))
}
