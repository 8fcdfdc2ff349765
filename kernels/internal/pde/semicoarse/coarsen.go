package semicoarse

import "slices"

// shares says where an odd plane's value comes from, point by point: from the plane before, from the one after, and
// from the sinks. They add up to 1.
type shares struct {
	planes [2][]float64
	sink   []float64
}

// coarsen sets the gains, and returns the Schur complement on the even planes, lumped into the matrix's stencil.
func (s *Solver) coarsen() *Matrix {
	m, last := s.matrix, len(s.matrix.Shape)-1
	n := m.Stride(last)
	c := NewMatrix(append(slices.Clone(m.Shape[:last]), (len(s.planes)+1)/2))
	for j := 0; j < len(s.planes); j += 2 {
		copy(c.Sink[j/2*n:][:n], m.Sink[j*n:])
		for axis := range last {
			for end := range 2 {
				copy(c.Links[axis][end][j/2*n:][:n], m.Links[axis][end][j*n:])
			}
		}
	}
	for j := 1; j < len(s.planes); j += 2 {
		from := s.sharesOf(j)
		for end := range 2 {
			for i, link := range m.Links[last][end][j*n:][:n] {
				s.gains[end] = append(s.gains[end], ratio(from.planes[end][i], link))
			}
		}
		s.eliminate(c, j-1, 1, from)
		if j+1 < len(s.planes) {
			s.eliminate(c, j+1, 0, from)
		}
	}
	return c
}

// ratio is a/b, or 0 if b is.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// sharesOf solves a plane for neighbours that are constant.
func (s *Solver) sharesOf(j int) shares {
	m, last := s.matrix, len(s.matrix.Shape)-1
	n := m.Stride(last)
	solve := func(b []float64) []float64 {
		x := make([]float64, n)
		s.planes[j].Cycle(x, b[j*n:][:n])
		return x
	}
	from := shares{[2][]float64{solve(m.Links[last][0]), solve(m.Links[last][1])}, solve(m.Sink)}
	for i := range n {
		before, after := max(from.planes[0][i], 0), max(from.planes[1][i], 0)
		total := before + after + from.sink[i]
		from.planes[0][i] = ratio(before, total)
		from.planes[1][i] = ratio(after, total)
		from.sink[i] = ratio(from.sink[i], total)
	}
	return from
}

// eliminate gives an even plane of the coarse matrix its part of the odd plane at one of its ends.
func (s *Solver) eliminate(c *Matrix, even, end int, from shares) {
	m, last := s.matrix, len(s.matrix.Shape)-1
	n, odd := m.Stride(last), even+2*end-1
	across := m.Links[last]
	for i := range n {
		link, p, q := across[end][even*n+i], even/2*n+i, odd*n+i
		c.Links[last][end][p] = link * from.planes[end][i]
		c.Sink[p] += link * from.sink[i]
		// A link within the odd plane counts by the restriction weight at its start, and the prolongation weight at its end.
		restriction := link * ratio(from.planes[0][i]+from.planes[1][i], across[0][q]+across[1][q])
		for axis := range last {
			for side, neighbour := range [2]int{i - m.Stride(axis), i + m.Stride(axis)} {
				if within := m.Links[axis][side][q]; within > 0 {
					c.Links[axis][side][p] += restriction * within * (from.planes[0][neighbour] + from.planes[1][neighbour])
				}
			}
		}
	}
}
