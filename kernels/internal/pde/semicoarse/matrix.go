package semicoarse

import "slices"

// A Matrix has in row p the expression Sink_p·x_p + Σ Links_p·(x_p − x_q), where q is the point before (0) or
// after (1) p along each axis. Links are not negative, and are 0 where there is no such point. In this form
// the long side of a thin cell is not lost in the rounding of a diagonal.
type Matrix struct {
	Shape []int // with the first axis varying fastest
	Links [][2][]float64
	Sink  []float64
}

// NewMatrix returns one of zeros.
func NewMatrix(shape []int) *Matrix {
	n := 1
	for _, along := range shape {
		n *= along
	}
	m := &Matrix{Shape: shape, Sink: make([]float64, n)}
	for range shape {
		m.Links = append(m.Links, [2][]float64{make([]float64, n), make([]float64, n)})
	}
	return m
}

// Stride returns the distance between neighbours along an axis.
func (m *Matrix) Stride(axis int) int {
	stride := 1
	for _, along := range m.Shape[:axis] {
		stride *= along
	}
	return stride
}

// Residual stores b − A·x.
func (m *Matrix) Residual(r, x, b []float64) { m.residual(r, x, b, 0) }

// residual does so for the rows from first on, as many as r has.
func (m *Matrix) residual(r, x, b []float64, first int) {
	n := len(r)
	own, sink, rhs := x[first:][:n], m.Sink[first:][:n], b[first:][:n]
	for i := range r {
		r[i] = rhs[i] - sink[i]*own[i]
	}
	for axis, links := range m.Links {
		stride := m.Stride(axis)
		if skip := max(stride-first, 0); skip < n {
			addFlows(r[skip:], links[0][first+skip:], x[first+skip-stride:], own[skip:])
		}
		if count := min(n, len(x)-first-stride); count > 0 {
			addFlows(r[:count], links[1][first:], x[first+stride:], own)
		}
	}
}

// addFlows adds link·(other − own) to r.
func addFlows(r, link, other, own []float64) {
	link, other, own = link[:len(r)], other[:len(r)], own[:len(r)]
	for i := range r {
		r[i] += link[i] * (other[i] - own[i])
	}
}

// plane returns the block on the diagonal for one index along the last axis.
func (m *Matrix) plane(j int) *Matrix {
	last := len(m.Shape) - 1
	n := m.Stride(last)
	part := func(all []float64) []float64 { return all[j*n:][:n] }
	p := &Matrix{Shape: m.Shape[:last], Sink: slices.Clone(part(m.Sink))}
	for _, links := range m.Links[:last] {
		p.Links = append(p.Links, [2][]float64{part(links[0]), part(links[1])})
	}
	before, after := part(m.Links[last][0]), part(m.Links[last][1])
	for i := range p.Sink {
		p.Sink[i] += before[i] + after[i]
	}
	return p
}

func (m *Matrix) transposed() *Matrix {
	t := NewMatrix(m.Shape)
	copy(t.Sink, m.Sink)
	for axis, links := range m.Links {
		stride := m.Stride(axis)
		copy(t.Links[axis][0][stride:], links[1])
		copy(t.Links[axis][1], links[0][stride:])
		for p := range t.Sink {
			t.Sink[p] += (links[0][p] - t.Links[axis][0][p]) + (links[1][p] - t.Links[axis][1][p])
		}
	}
	return t
}
