package multigrid

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// findFence searches for constants L₀ ≤ U₀ with F(L₀) ≤ 0 ≤ F(U₀), outward from the Dirichlet values and within
// the piece of f's domain that holds them. A stable solution lies between. An end that is not found is infinite.
func (s *solver) findFence(tight bool) (interval.Interval, error) {
	fence := interval.Entire()
	data, err := s.dirichletRange()
	if err == nil && s.hasNoDirichletPoint() {
		if s.mindsDomain(tight) {
			data, err = s.pointInDomain(data)
		} else {
			data = interval.Point(data.Hi)
		}
	}
	if err == nil {
		fence.Lo, err = s.findFenceEnd(data.Lo, data.Mag(), slab.Lower, tight)
	}
	if err == nil {
		fence.Hi, err = s.findFenceEnd(data.Hi, data.Mag(), slab.Upper, tight)
	}
	return fence, err
}

// mindsDomain reports whether a search must test that the source is defined, which takes a pass over the grid
// for each step. Unless f has a domain, only an overflow can make it undefined, and a loose fence ignores that.
func (s *solver) mindsDomain(tight bool) bool { return tight || s.hasDomain }

// pointInDomain returns a constant at which the source is defined, near some data; or else their middle.
func (s *solver) pointInDomain(data interval.Interval) (interval.Interval, error) {
	above, below := outwardFrom(data.Hi, data.Mag()), outwardFrom(-data.Lo, data.Mag())
	for i := range min(len(above), len(below)) {
		for _, x := range []float64{above[i], 0 - below[i]} {
			undefined, err := comm.Any(s.c, !s.prover.SourceStaysIn(interval.Point(x), interval.Entire()))
			if !undefined || err != nil {
				return interval.Point(x), err
			}
		}
	}
	return interval.Point(data.Mid()), nil
}

// fromDomain is a first guess for a source that is not defined at the others, as natural convection
// is not below the ambient temperature.
func (s *solver) fromDomain(e end) ([]float64, linearSolver, error) {
	if !s.hasDomain {
		return nil, nil, nil
	}
	x, err := s.dirichletRange()
	if err == nil {
		x, err = s.pointInDomain(x)
	}
	if err != nil {
		return nil, nil, err
	}
	return s.fromFormula(expr.Number(x.Lo))(e)
}

// A stop is what a step of the search for a fence comes to.
type stop int

const (
	wrongSign stop = iota
	rightSign
	undefined // somewhere on the way
)

func (s *solver) findFenceEnd(from, size float64, end slab.End, tight bool) (float64, error) {
	return searchOutward(from, size, end, tight, func(last, next float64) (stop, error) {
		way := interval.Point(last).Hull(interval.Point(next))
		flags := []float64{comm.Flag(!s.prover.SourceHasSign(next, end)), 0}
		flags[1] = comm.Flag(last != next && s.mindsDomain(tight) && !s.prover.SourceStaysIn(way, interval.Entire()))
		err := comm.AllReduce(s.c, flags, comm.Max)
		switch {
		case flags[1] > 0:
			return undefined, err
		case flags[0] > 0:
			return wrongSign, err
		}
		return rightSign, err
	})
}

// searchOutward steps until the sign is right, and returns where; or else an infinity. If
// it is asked for a tight end, or has stepped out of the domain, it bisects the last step.
func searchOutward(from, size float64, end slab.End, tight bool,
	try func(last, next float64) (stop, error)) (float64, error) {
	outward := float64(2*end - 1)
	last, next, found := from, from, wrongSign
	for _, candidate := range outwardFrom(from*outward, size) {
		var err error
		last, next = next, candidate*outward
		if found, err = try(last, next); err != nil {
			return 0, err
		}
		if found != wrongSign {
			break
		}
	}
	fence := outward * math.Inf(1)
	if found == rightSign {
		fence = next
	}
	for (found == undefined || found == rightSign && tight) && halfway(last, next) != last && halfway(last, next) != next {
		middle := halfway(last, next)
		switch at, err := try(last, middle); {
		case err != nil:
			return 0, err
		case at == wrongSign:
			last = middle
		case at == rightSign:
			fence, next = middle, middle
		default:
			next = middle
		}
	}
	return fence + 0, nil // which turns −0 into 0
}

// outwardFrom returns rising numbers from x on: in steps that grow from a small part
// of some size, and through 0, where many a domain ends.
func outwardFrom(x, size float64) []float64 {
	const firstStep, doublings, laterGrowth = 0x1p-6, 16, 0x1p32
	numbers := []float64{x}
	if x < 0 {
		numbers = append(numbers, 0)
	}
	step := firstStep * powerOfTwo(size)
	for i := 0; x+step < math.MaxFloat64; i++ {
		numbers = append(numbers, x+step)
		if i < doublings {
			step *= 2
		} else {
			step *= laterGrowth
		}
	}
	slices.Sort(numbers)
	return numbers
}

// halfway returns the double that is halfway between two in their order, so that 64 bisections are enough at any scale.
func halfway(a, b float64) float64 {
	place := func(x float64) int64 { return int64(math.Copysign(1, x)) * int64(math.Float64bits(math.Abs(x))) }
	i, j := place(a), place(b)
	middle := i&j + (i^j)>>1
	return math.Copysign(math.Float64frombits(uint64(max(middle, -middle))), float64(middle))
}

// isBeyondFence reports whether the fast method has found a solution outside a fence with two
// ends. The solution between them is the one that the user means, unless there is a start box.
func (s *solver) isBeyondFence(ends []*iterate) (bool, error) {
	if s.goal.Start[0] != nil || !expr.Derivative(s.system.Source, grid.U).Has(grid.U) {
		return false, nil
	}
	fence, err := s.findFence(false)
	if err != nil || !fence.IsBounded() {
		return false, err
	}
	const errorOfIterate = 1e-3 // at most, relative to its size
	beyond := false
	for _, u := range ends {
		allowed := fence.Add(interval.Interval{Lo: -errorOfIterate * u.size, Hi: errorOfIterate * u.size})
		s.scratch[0].Fill(allowed)
		for first, n := range s.slab.Chunks() {
			beyond = beyond || vector.Escapes(s.slab.UnknownMask[first:first+n], vector.Thin(u.Hi[first:]), s.scratch[0])
		}
	}
	return comm.Any(s.c, beyond)
}
