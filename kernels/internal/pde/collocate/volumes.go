package collocate

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/pde/semicoarse"
)

// finiteVolumes returns the operator's counterpart of second order, on the same points. Its links are those of
// Scharfetter and Gummel. They stand for the fluxes through faces too, so of a face only the term in u is added.
func (a *operator) finiteVolumes() *semicoarse.Matrix {
	s := a.scheme
	m := semicoarse.NewMatrix(s.Shape[:s.Layout.Dim])
	copy(m.Sink, a.diagonal)
	for index, p := range s.pieces {
		var coefficients derivatives
		for _, t := range a.terms[index] {
			coefficients[t.axis][t.order] = t.coefficient
		}
		for i, row := range p.rows {
			m.Sink[row] += coefficients[0][0][i]
		}
		if p.face != nil {
			continue
		}
		for axis, l := range s.blocks[p.block].lines {
			addLinks(m.Links[axis], p, axis, l, coefficients[axis][2], coefficients[axis][1])
		}
	}
	return m
}

// addLinks adds those for second·u″ + first·u′ along an axis of a patch.
func addLinks(links [2][]float64, p *piece, axis int, l *line, second, first []float64) {
	p.shape.Each(func(point int, index [3]int) {
		i := index[axis]
		diffusion, drift := max(-second[point], 0)/l.dual[i], 0.0
		if first != nil {
			drift = first[point] / l.dual[i]
		}
		onSide := i == 0 || i == l.points()-1
		if i > 0 {
			links[0][p.rows[point]] += link(diffusion/l.gap(i-1), -drift, onSide)
		}
		if i < l.points()-1 {
			links[1][p.rows[point]] += link(diffusion/l.gap(i), drift, onSide)
		}
	})
}

// link returns conductance·B(drift/conductance), with B(t) = t/(eᵗ − 1). The drift is towards the neighbour.
// On a side, the collocation takes a one-sided derivative over half a step.
func link(conductance, drift float64, onSide bool) float64 {
	const series = 0.1 // below this Péclet number, B(t) = 1 − t/2 to a thousandth
	switch {
	case math.Abs(drift) <= series*conductance, onSide && drift < 0:
		return conductance - drift/2
	case conductance == 0:
		return max(-drift, 0)
	}
	return drift / math.Expm1(drift/conductance)
}
