package semicoarse

import "gonum.org/v1/gonum/floats"

// A Solver holds the levels for one matrix. One goroutine at a time may use it.
type Solver struct {
	matrix *Matrix
	// inversePivots are those of Gaussian elimination, in one dimension. The other fields are for more.
	inversePivots []float64

	planes []*Solver
	coarse *Solver // for the even planes
	// gains, times an odd plane's links to the planes before and after it, are its prolongation weights.
	gains                [2][]float64
	coarseX, coarseB     []float64
	residual, correction []float64

	original *Solver // of which this is the transpose, or nil
}

// New returns a solver, or nil if a pivot is not positive. Then the matrix is about singular, or no M-matrix.
func New(m *Matrix) *Solver {
	last := len(m.Shape) - 1
	if last == 0 {
		return newLine(m)
	}
	s := &Solver{matrix: m}
	for j := range m.Shape[last] {
		plane := New(m.plane(j))
		if plane == nil {
			return nil
		}
		s.planes = append(s.planes, plane)
	}
	if len(s.planes) > 1 {
		s.coarse = New(s.coarsen())
		if s.coarse == nil {
			return nil
		}
	}
	s.allocate()
	return s
}

func (s *Solver) allocate() {
	if s.coarse != nil {
		all, plane := len(s.coarse.matrix.Sink), len(s.planes[0].matrix.Sink)
		s.coarseX, s.coarseB = make([]float64, all), make([]float64, all)
		s.residual, s.correction = make([]float64, plane), make([]float64, plane)
	}
}

// newLine eliminates without subtracting: a pivot is the link ahead, plus the sinks that the row has gathered.
func newLine(m *Matrix) *Solver {
	s := &Solver{matrix: m, inversePivots: make([]float64, len(m.Sink))}
	leaked := 0.0 // the part of the last pivot that is sinks
	for i, sink := range m.Sink {
		sink += m.Links[0][0][i] * leaked
		pivot := sink + m.Links[0][1][i]
		if !(pivot > 0) {
			return nil
		}
		s.inversePivots[i] = 1 / pivot
		leaked = sink / pivot
	}
	return s
}

// Matrix returns the one that is solved.
func (s *Solver) Matrix() *Matrix { return s.matrix }

// Cycle stores about A⁻¹·b in x, by one V-cycle from 0.
func (s *Solver) Cycle(x, b []float64) {
	switch len(s.planes) {
	case 0:
		s.solveLine(x, b)
		return
	case 1:
		s.planes[0].Cycle(x, b)
		return
	}
	if s.original != nil {
		s.cycleBackwards(x, b)
		return
	}
	n := len(s.residual)
	for j := 1; j < len(s.planes); j += 2 {
		s.planes[j].Cycle(x[j*n:][:n], b[j*n:][:n])
	}
	s.restrict(x, b)
	s.coarse.Cycle(s.coarseX, s.coarseB)
	s.prolong(x)
	s.relax(x, b, 1)
	s.relax(x, b, 0)
}

func (s *Solver) solveLine(x, b []float64) {
	n := len(s.inversePivots)
	x, b = x[:n], b[:n]
	before, after := s.matrix.Links[0][0][:n], s.matrix.Links[0][1][:n]
	carried := 0.0
	for i, inverse := range s.inversePivots {
		carried = b[i]*inverse + before[i]*inverse*carried
		x[i] = carried
	}
	for i := n - 2; i >= 0; i-- {
		carried = x[i] + after[i]*s.inversePivots[i]*carried
		x[i] = carried
	}
}

// restrict takes the residual of the even planes, where x counts as 0. The odd ones have just been solved.
func (s *Solver) restrict(x, b []float64) {
	n, links := len(s.residual), s.matrix.Links[len(s.matrix.Links)-1]
	for j := 0; j < len(s.planes); j += 2 {
		r := s.coarseB[j/2*n:][:n]
		copy(r, b[j*n:])
		for end, other := range [2]int{j - 1, j + 1} {
			if other < 0 || other == len(s.planes) {
				continue
			}
			link, value := links[end][j*n:][:n], x[other*n:][:n]
			for i := range r {
				r[i] += link[i] * value[i]
			}
		}
	}
}

func (s *Solver) prolong(x []float64) {
	n, links := len(s.residual), s.matrix.Links[len(s.matrix.Links)-1]
	for j := 0; j < len(s.planes); j += 2 {
		value := s.coarseX[j/2*n:][:n]
		copy(x[j*n:], value)
		for end, odd := range [2]int{j + 1, j - 1} {
			if odd < 0 || odd == len(s.planes) {
				continue
			}
			dst, link, gain := x[odd*n:][:n], links[end][odd*n:][:n], s.gains[end][odd/2*n:][:n]
			for i := range dst {
				dst[i] += gain[i] * link[i] * value[i]
			}
		}
	}
}

// relax corrects every other plane.
func (s *Solver) relax(x, b []float64, parity int) {
	n := len(s.residual)
	for j := parity; j < len(s.planes); j += 2 {
		s.matrix.residual(s.residual, x, b, j*n)
		s.planes[j].Cycle(s.correction, s.residual)
		floats.Add(x[j*n:][:n], s.correction)
	}
}
