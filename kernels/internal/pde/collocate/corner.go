package collocate

import (
	"math"
	"slices"
)

// Where materials meet at a corner, or a shape has a re-entrant one, a solution of the linearised problem goes as rᵃ
// with a < 1. Splines miss that by far more than the source that caused it, so raising sources never ends.
// The cure is a source whose solution is smooth in each patch, whatever the k of each:
//
//	φ = −log(r + ε),   r = ‖(|x| + δ, |y| + δ)‖,   −Δφ = ε/(r·(r + ε)²),   ∂φ/∂n = δ/(r·(r + ε)) on x = 0 and y = 0.
//
// On a Dirichlet face through the corner it has the values log(1 + R/(r + ε)), which are φ's near it, plus a constant.
// In three dimensions a corner is an edge, along which nothing changes.
//
// These are in lengths of the corner's cells.
const (
	cornerShift  = 1.0  // δ
	cornerCore   = 3.0  // ε
	cornerRadius = 1e4  // R
	slitRadius   = 1e6  // R at the tip of a slit, where a = ½ lets what φ lacks at R reach further in
	cornerZone   = 12.0 // within this distance, φ's source takes the place of all others
)

// A Corner is where a break of one axis crosses one of another.
type Corner struct {
	Axes, Breaks [2]int
	radius       float64 // R
}

// A quadrant is a patch that touches a corner.
type quadrant struct {
	k         float64
	dirichlet bool // it has such a face through the corner
	insulated bool // it has one with a flux of 0
}

// Corners returns the singular ones. Where an interface meets an insulated side, only a barrier's sources can make it so,
// and that counts if atMirrors is set.
func (state *State) Corners(atMirrors bool) (singular []Corner) {
	isOne := func(around [4]quadrant) bool { return isSingular(around, atMirrors) }
	l := state.scheme.Layout
	for _, axes := range [][2]int{{0, 1}, {0, 2}, {1, 2}}[:l.Dim*(l.Dim-1)/2] {
		Shape{len(l.Breaks[axes[0]]), len(l.Breaks[axes[1]]), 1}.Each(func(_ int, at [3]int) {
			c := Corner{axes, [2]int{at[0], at[1]}, cornerRadius}
			layers := state.quadrants(c)
			if slices.ContainsFunc(layers, isSlit) {
				c.radius = slitRadius
			}
			if slices.ContainsFunc(layers, isOne) {
				singular = append(singular, c)
			}
		})
	}
	return singular
}

// quadrants returns those around a corner, for each segment of the third axis. One outside the domain has k = 0.
func (state *State) quadrants(c Corner) [][4]quadrant {
	s, third := state.scheme, 3-c.Axes[0]-c.Axes[1]
	layers := make([][4]quadrant, s.Layout.Segments(third))
	for index, p := range s.pieces {
		segment := s.Layout.Patches[p.block].Segment
		ends := [2]int{c.Breaks[0] - segment[c.Axes[0]], c.Breaks[1] - segment[c.Axes[1]]}
		if min(ends[0], ends[1]) < 0 || max(ends[0], ends[1]) > 1 {
			continue
		}
		q := &layers[segment[third]][2*ends[0]+ends[1]]
		q.dirichlet = q.dirichlet || p.isDirichlet() && s.passesThrough(p, c)
		q.insulated = q.insulated || p.face != nil && p.face.Inflow != nil && p.face.Inflow.Is(0) && s.passesThrough(p, c)
		if p.face == nil {
			var at [3]int
			at[third] = p.shape[third] / 2
			for i, axis := range c.Axes {
				at[axis] = ends[i] * (p.shape[axis] - 1)
			}
			q.k = state.terms[index].k[p.shape.Offset(at)]
		}
	}
	return layers
}

// isSlit reports whether a corner has the domain all around it, and yet a Dirichlet face.
func isSlit(around [4]quadrant) bool {
	isAbsent := func(q quadrant) bool { return q.k == 0 }
	isGiven := func(q quadrant) bool { return q.dirichlet }
	return !slices.ContainsFunc(around[:], isAbsent) && slices.ContainsFunc(around[:], isGiven)
}

func isSingular(around [4]quadrant, atMirrors bool) bool {
	const sameLaw = 1e-6
	differ := func(a, b float64) bool { return math.Abs(a-b) > sameLaw*(a+b) }
	present := slices.DeleteFunc(slices.Clone(around[:]), func(q quadrant) bool { return q.k == 0 })
	dirichlet := 0
	for _, q := range present {
		if q.dirichlet {
			dirichlet++
		}
	}
	switch len(present) {
	case 2: // an interface meets a side
		isMirror := present[0].insulated && present[1].insulated
		return dirichlet == 0 && (atMirrors || !isMirror) && differ(present[0].k, present[1].k)
	case 3:
		return true
	case 4: // the tip of a slit, or materials that are no layers
		return dirichlet == 2 || dirichlet == 0 && differ(around[0].k/around[1].k, around[2].k/around[3].k)
	}
	return false
}

func (s *Scheme) passesThrough(p *piece, c Corner) bool {
	i := slices.Index(c.Axes[:], p.face.Axis)
	return i >= 0 && p.face.Patch.Segment[p.face.Axis]+p.face.End == c.Breaks[i]
}

// cellLength returns the longest side of the cells at a corner.
func (s *Scheme) cellLength(c Corner) (h float64) {
	for i, axis := range c.Axes {
		if at := c.Breaks[i]; at > 0 {
			before := s.lines[axis][at-1]
			h = max(h, before.cellLength(before.cells()-1))
		}
		if at := c.Breaks[i]; at < len(s.lines[axis]) {
			h = max(h, s.lines[axis][at].cellLength(0))
		}
	}
	return h
}

// distances returns those of some places t in a piece from a corner's break, along one of its two axes.
func (s *Scheme) distances(p *piece, c Corner, i int, places func(*line) []float64) (all []float64) {
	axis := c.Axes[i]
	lines, segment := s.lines[axis], s.Layout.Patches[p.block].Segment[axis]
	between := 0.0
	for _, l := range lines[min(c.Breaks[i], segment+1):max(c.Breaks[i], segment)] {
		between += l.length
	}
	ts := places(lines[segment])
	if p.isNormalTo(axis) {
		ts = []float64{float64(p.face.End), float64(p.face.End)}
	}
	for _, t := range ts {
		if segment < c.Breaks[i] {
			t = 1 - t
		}
		all = append(all, between+t*lines[segment].length)
	}
	return all
}

// cornerSource returns φ's in a piece, at the distances x and y from the corner, with k and the radius of one point.
func (b *Barrier) cornerSource(c Corner, piece, point int, h, x, y float64) float64 {
	s := b.scheme
	p, k := s.pieces[piece], b.state.terms[piece].k[point]
	r := math.Hypot(x+cornerShift*h, y+cornerShift*h)
	beyond := r + cornerCore*h
	switch {
	case p.isDirichlet():
		return math.Log1p(c.radius*h/beyond) + reach*s.thickness(p)*cornerShift*h/(r*beyond)
	case p.face == nil && s.Layout.TouchesAxis(s.Layout.Patches[p.block]): // the equation has a factor x, and h keeps a cone
		return (p.places[0][point] + h) * k * cornerCore * h / (r * beyond * beyond)
	case p.face == nil:
		return k * cornerCore * h / (r * beyond * beyond)
	}
	return (k + b.kBeyond(p, point)) * cornerShift * h / (r * beyond)
}

func (b *Barrier) kBeyond(p *piece, point int) float64 {
	if p.face.Beyond == nil {
		return 0
	}
	return b.state.terms[p.beyond].k[p.within[1][point]]
}

// cornerLoad returns the right side for φ.
func (b *Barrier) cornerLoad(c Corner) []float64 {
	s, h := b.scheme, b.scheme.cellLength(c)
	rhs := make([]float64, s.Mesh.Len())
	greville := func(l *line) []float64 { return l.greville.t }
	for index, p := range s.pieces {
		if p.face != nil && !s.passesThrough(p, c) {
			continue
		}
		x, y := s.distances(p, c, 0, greville), s.distances(p, c, 1, greville)
		p.shape.Each(func(point int, at [3]int) {
			source := b.cornerSource(c, index, point, h, x[at[c.Axes[0]]], y[at[c.Axes[1]]])
			rhs[p.rows[point]] += b.weights[index][point] * source
		})
	}
	return rhs
}

// EachNear visits the cells in the zone of one of the Corners, with the least of φ's source in each.
func (b *Barrier) EachNear(corner int, visit func(piece, cell int, source float64)) {
	s, c := b.scheme, b.Corners[corner]
	h := s.cellLength(c)
	knots := func(l *line) []float64 { return l.knots }
	for index, p := range s.pieces {
		if p.face != nil && !s.passesThrough(p, c) {
			continue
		}
		x, y := s.distances(p, c, 0, knots), s.distances(p, c, 1, knots)
		if max(slices.Min(x), slices.Min(y)) > cornerZone*h {
			continue
		}
		p.cells.Each(func(cell int, at [3]int) {
			i, j := at[c.Axes[0]], at[c.Axes[1]]
			if farX, farY := max(x[i], x[i+1]), max(y[j], y[j+1]); max(farX, farY) <= cornerZone*h {
				visit(index, cell, b.cornerSource(c, index, p.shape.Offset(s.nearestTo(p, at)), h, farX, farY))
			}
		})
	}
}
