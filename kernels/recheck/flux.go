package recheck

import (
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// sideNames are in the order 2·axis + end.
var sideNames = []string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}

const shapeName = "shape"

// addShapeFlux adds L(p, q) for an inside point p and its neighbours q that are not inside.
func (m *summer) addShapeFlux(at int) {
	if !m.hasInside(at) {
		return
	}
	for f := range m.faces(at) {
		if !m.hasInside(f.neighbour) {
			m.add(m.link(at, f))
		}
	}
}

// addSideFlux adds a point's part of the flux through a side.
func (m *summer) addSideFlux(at, axis, end int) {
	switch {
	case m.side(m.index(at), axis) != end || !m.hasInside(at):
	case m.Axes[axis].Sides[end].Value == nil:
		m.add(m.inflow(at, axis, end))
	default:
		m.addDefect(at, axis)
	}
}

// addDefect adds the part that the Dirichlet side across an axis has in
//
//	D(p) = V·f(p, u_p) − Σ L(p, q) − Σ G(p, side).
//
// The L across each Dirichlet side goes to that side alone, and the rest to all of them equally.
func (m *summer) addDefect(at, across int) {
	index := m.index(at)
	site, dirichlet := siteOf(index), m.dirichletAxes(index)
	split := func(weight *exact.Number) *exact.Number { return exact.Div(weight, exact.Int(len(dirichlet))) }
	m.add(split(m.volume(site)), m.source.over(site.Halves, m.u(at), m.effort))
	for f := range m.faces(at) {
		switch {
		case f.axis == across:
			weight, l := m.link(at, f)
			m.add(weight, exact.Neg(l))
		case !slices.Contains(dirichlet, f.axis) && !m.cancels(dirichlet, f):
			weight, l := m.link(at, f)
			m.add(split(weight), exact.Neg(l))
		}
	}
	for axis := range m.Axes {
		if end := m.side(index, axis); end >= 0 && !slices.Contains(dirichlet, axis) {
			weight, g := m.inflow(at, axis, end)
			m.add(split(weight), exact.Neg(g))
		}
	}
}

// dirichletAxes returns, in their order, the axes across the Dirichlet sides that a point is on.
func (s *system) dirichletAxes(index [3]int) (axes []int) {
	for axis, a := range s.Axes {
		if end := s.side(index, axis); end >= 0 && a.Sides[end].Value != nil {
			axes = append(axes, axis)
		}
	}
	return axes
}

// cancels reports whether L(p, q) + L(q, p) = 0 across a face along p's Dirichlet sides, and both go to the same sides.
func (m *summer) cancels(dirichlet []int, f face) bool {
	return isZero(f.drift()) && m.hasInside(f.neighbour) && slices.Equal(dirichlet, m.dirichletAxes(m.index(f.neighbour)))
}

func isZero(x *exact.Number) bool { return x != nil && x.Lo().Sign() == 0 && x.Hi().Sign() == 0 }

func (f face) drift() *exact.Number {
	return f.links[f.axis][f.end].drift.At(&exact.Site{Halves: f.halves})
}

// inflow returns the two factors of G(p, side) = S·g. The axis of a geometry has no g, and S = 0.
func (m *summer) inflow(at, axis, end int) (surface, g *exact.Number) {
	halves := siteOf(m.index(at)).Halves
	surface = m.surface(axis, halves)
	if flux := m.sideFluxes[axis][end]; flux.value.At != nil {
		return surface, flux.over(halves, m.u(at), m.effort)
	}
	if !isZero(surface) {
		return surface, nil
	}
	return surface, exact.Int(0)
}

// link returns the factor S/h of L(p, q), and the rest: k·B(drift/k)·(u_q − u_p).
func (m *summer) link(at int, f face) (weight, rest *exact.Number) {
	own, other := m.linked(at, f)
	k := m.k.over(f.halves, exact.Div(exact.Add(own, other), exact.Int(2)), m.effort)
	weight = exact.Div(m.surface(f.axis, f.halves), m.steps[f.axis])
	return weight, exact.Mul(fitted(k, f.drift()), exact.Sub(other, own))
}

// linked returns u_p and u_q. Between two inside Dirichlet points, each is the value of the
// earliest Dirichlet side along which the link runs, if that is defined there.
func (m *summer) linked(at int, f face) (own, other *exact.Number) {
	index := m.index(at)
	along := slices.DeleteFunc(m.dirichletAxes(index), func(axis int) bool { return axis == f.axis })
	if len(along) == 0 || !m.hasInside(f.neighbour) {
		return m.u(at), m.u(f.neighbour)
	}
	side := m.values[along[0]][m.side(index, along[0])]
	valueAt := func(at int) *exact.Number {
		if value := side.At(siteOf(m.index(at))); value != nil {
			return value
		}
		return m.u(at)
	}
	return valueAt(at), valueAt(f.neighbour)
}

// fitted returns k·B(t) with t = drift/k. Its derivative in k is B(t)·B(−t) > 0, so the ends of k give its ends.
func fitted(k, drift *exact.Number) *exact.Number {
	at := func(k *exact.Number) *exact.Number { return exact.Mul(k, exact.Bernoulli(exact.Div(drift, k))) }
	switch {
	case isZero(drift):
		return k
	case exact.Div(drift, k) == nil:
		return nil
	case exact.AtMost(k, k):
		return at(k)
	}
	return exact.Hull(at(thin(k.Lo())), at(thin(k.Hi())))
}
