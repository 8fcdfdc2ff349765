package semicoarse

import "gonum.org/v1/gonum/floats"

// Transposed returns the solver for the transposed matrix. Its cycle is the transpose of this one's, so it
// converges as fast.
func (s *Solver) Transposed() *Solver {
	t := &Solver{matrix: s.matrix.transposed(), inversePivots: s.inversePivots, original: s}
	for _, plane := range s.planes {
		t.planes = append(t.planes, plane.Transposed())
	}
	if s.coarse != nil {
		t.coarse = s.coarse.Transposed()
	}
	t.allocate()
	return t
}

// cycleBackwards takes the transposes of the original's steps, in reverse order.
func (s *Solver) cycleBackwards(x, b []float64) {
	n := len(s.residual)
	clear(x)
	s.relax(x, b, 0)
	s.relax(x, b, 1)
	s.restrictByGains(x, b)
	s.coarse.Cycle(s.coarseX, s.coarseB)
	for j := 0; j < len(s.planes); j += 2 {
		floats.Add(x[j*n:][:n], s.coarseX[j/2*n:][:n])
	}
	s.relax(x, b, 1)
}

// restrictByGains applies the transpose of the original's prolongation to the residual.
func (s *Solver) restrictByGains(x, b []float64) {
	n, links := len(s.residual), s.original.matrix.Links[len(s.matrix.Links)-1]
	for j := 0; j < len(s.planes); j += 2 {
		s.matrix.residual(s.coarseB[j/2*n:][:n], x, b, j*n)
	}
	for odd := 1; odd < len(s.planes); odd += 2 {
		s.matrix.residual(s.residual, x, b, odd*n)
		for end, even := range [2]int{odd - 1, odd + 1} {
			if even == len(s.planes) {
				continue
			}
			dst, link, gain := s.coarseB[even/2*n:][:n], links[end][odd*n:][:n], s.original.gains[end][odd/2*n:][:n]
			for i := range dst {
				dst[i] += gain[i] * link[i] * s.residual[i]
			}
		}
	}
}
