package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/seed"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// An end says which solution is sought, where parameters have ranges and F is an
// interval. It is the t of the equation that is solved, (1 − t)·F.Lo + t·F.Hi = 0.
type end float64

const (
	greatestSolution end = 0 // the least F has the greatest solution
	middle           end = 0.5
	leastSolution    end = 1
)

// ends returns those that are sought, the least first.
func (s *solver) ends() []end {
	if s.system.Problem.Ranged {
		return []end{leastSolution, greatestSolution}
	}
	return []end{middle}
}

// ofResidual returns the value in an enclosure of F, or of the source, that the end takes.
func (e end) ofResidual(x interval.Interval) float64 {
	if math.IsNaN(x.Lo) {
		return math.NaN()
	}
	return (1 - e).of(x)
}

// of returns the value in x that suits the end.
func (e end) of(x interval.Interval) float64 {
	switch e {
	case leastSolution:
		return x.Lo
	case greatestSolution:
		return x.Hi
	}
	return x.Mid()
}

// An iterate is u, as one double at each point or as the sum of two.
type iterate struct {
	certify.Guess
	end     end
	size    float64 // the greatest |u| on any rank, but at least minSize
	minSize float64 // which keeps relative tests meaningful while u tends to 0
}

// negligible is the fraction of a first guess's size below which u counts as 0.
const negligible = 0x1p-60

// newIterate stores the Dirichlet values in a first guess, and measures it.
func (s *solver) newIterate(values []float64, e end) (iterate, error) {
	var guessSize float64
	hull := interval.Empty()
	err := s.slab.EachDirichlet(func(at int, value interval.Interval) {
		values[at] = e.of(value)
		hull.Lo, hull.Hi = min(hull.Lo, value.Lo), max(hull.Hi, value.Hi)
	})
	if err = slab.Agree(s.c, err); err != nil {
		return iterate{}, err
	}
	zeros := make([]float32, layout.ChunkSize)
	layout.Split(0, len(values), func(first, n int) bool {
		_, size := approx.Correct(values[first:first+n], 0, zeros)
		guessSize = max(guessSize, size)
		return true
	})
	greatest := []float64{guessSize, -hull.Lo, hull.Hi}
	err = comm.AllReduce(s.c, greatest, comm.Max)
	s.dirichlet = &interval.Interval{Lo: -greatest[1], Hi: greatest[2]}
	if s.dirichlet.IsEmpty() {
		*s.dirichlet = interval.Interval{}
	}
	return iterate{certify.Guess{Hi: values}, e, greatest[0], max(s.dirichlet.Mag(), negligible*greatest[0])}, err
}

// dirichletRange is seed.DirichletRange, which an iterate has found already. Outside a shape there are many such values.
func (s *solver) dirichletRange() (interval.Interval, error) {
	if s.dirichlet != nil {
		return *s.dirichlet, nil
	}
	return seed.DirichletRange(s.c, s.slab)
}

func (u *iterate) isDoubleDouble() bool { return u.Lo != nil }

// splitter is 1.5·2^k, so that adding it to u and taking it away rounds Hi to a multiple of one spacing,
// 2^(k−52). With 2^k sixteen times the size of u, a stencil's sum of six differences is then exact.
func (u *iterate) splitter() float64 { return 1.5 * 16 * powerOfTwo(u.size) }

// toDoubleDouble gives u a second double at every point.
func (u *iterate) toDoubleDouble() {
	u.Lo = vector.Make[float64](len(u.Hi))
	zeros := make([]float32, layout.ChunkSize)
	layout.Split(0, len(u.Hi), func(first, n int) bool {
		approx.CorrectPair(u.Hi[first:first+n], u.Lo[first:], u.splitter(), 0, zeros)
		return true
	})
}

// add is u += alpha·delta at some positions. It returns the sizes of the change and of the sum there.
func (u *iterate) add(positions partition.Range, alpha float64, delta []float32) (change, size float64) {
	first, hi := positions.Lo, u.Hi[positions.Lo:positions.Hi]
	switch {
	case positions.Len() == 0:
		return 0, 0
	case u.isDoubleDouble():
		return approx.CorrectPair(hi, u.Lo[first:], u.splitter(), alpha, delta[first:])
	}
	return approx.Correct(hi, alpha, delta[first:])
}

// setSize takes note of the size that u has now. With two doubles it stays, since it fixes the splitter.
func (u *iterate) setSize(size float64) {
	if !u.isDoubleDouble() {
		u.size = max(size, u.minSize)
	}
}
