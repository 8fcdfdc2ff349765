package recheck

import (
	"fmt"
	"math"
	"math/big"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// Claims are what a saved result says of a solution.
type Claims struct {
	Lower, Upper []float64 // C arrays of the whole grid
	// Probes are further bounds, by offset, and the others are over the unknowns.
	Probes                 map[int][2]float64
	Minimum, Maximum, Mean [2]float64
	MaxWidth               *float64 // nil if there is no such claim; NaN for one beyond the doubles

	// All of the following may be absent.
	MinimumAt, MaximumAt *Place
	At                   []Value // in the order of Problem.At
	Integrals            map[string][2]float64
	Fluxes               map[string][2]float64 // by "xmin" … "zmax" and "shape"
	Domain               [][2]float64
	Labels               []Label
}

// A Place is the offset of the unknown with an extreme. Proved says that the extreme is taken nowhere else.
type Place struct {
	Offset int
	Proved bool
}

// A Value is bounds on the multilinear interpolant at a point.
type Value struct {
	Point  []float64
	Bounds [2]float64
}

// A Label gives the coordinates of the grid point at an offset.
type Label struct {
	Offset int
	Point  []float64
}

// A Failure says where claims were not proved, and why.
type Failure struct {
	Index   []int // of the point, or nil if it is a claim on all
	Message string
}

// A checker holds a system for each goroutine.
type checker struct {
	*Problem
	claims  *Claims
	systems []*system
	unknown []bool
	given   map[int]*exact.Number // as intervals, which goroutines can share
}

// A box has the ends L and U at each unknown.
type box func(at int) (lo, hi *big.Float)

// Grid returns nil if it proves that the claims hold for a solution of the
// problem, and for every value of its ranged parameters.
func Grid(p *Problem, claims *Claims) *Failure {
	c := &checker{Problem: p, claims: claims, unknown: make([]bool, p.size()), given: map[int]*exact.Number{}}
	for range runtime.GOMAXPROCS(0) {
		c.systems = append(c.systems, newSystem(p))
	}
	if failure := c.checkGiven(); failure != nil {
		return failure
	}
	// The bounds of relaxation are usually their own witness.
	failure := c.check(c.saved)
	if failure != nil {
		failure = c.search(failure)
	}
	if failure != nil {
		return failure
	}
	for _, check := range []func() *Failure{c.checkSummary, c.checkPlaces, c.checkLabels, c.checkValues, c.checkSums} {
		if failure := check(); failure != nil {
			return failure
		}
	}
	return nil
}

func (c *checker) fail(at int, format string, args ...any) *Failure {
	index := c.index(at)
	return &Failure{index[:len(c.Axes)], "at point " + c.name(at) + ", " + fmt.Sprintf(format, args...)}
}

func (c *checker) missed(at int, b box) *Failure {
	savedLo, savedHi := c.claimed(at)
	lo, hi := b(at)
	return c.fail(at, "the saved bounds are [%v, %v], and the solution is in [%.25g, %.25g]", savedLo, savedHi, lo, hi)
}

// claimed returns the saved bounds at a point.
func (c *checker) claimed(at int) (lo, hi float64) { return c.claims.Lower[at], c.claims.Upper[at] }

func (c *checker) saved(at int) (lo, hi *big.Float) {
	l, h := c.claimed(at)
	return big.NewFloat(l), big.NewFloat(h)
}

func inside(x *exact.Number, lo, hi float64) bool {
	return lo <= hi && !math.IsInf(lo, 0) && !math.IsInf(hi, 0) &&
		exact.AtMost(exact.Double(lo), x) && exact.AtMost(x, exact.Double(hi))
}

func (c *checker) checkGiven() *Failure {
	var mutex sync.Mutex
	return c.each(func(s *system, at int) *Failure {
		lo, hi := c.claimed(at)
		if !(lo <= hi) || math.IsInf(lo, 0) || math.IsInf(hi, 0) {
			return c.fail(at, "[%v, %v] is not a finite interval", lo, hi)
		}
		value, isGiven := s.given(at)
		c.unknown[at] = !isGiven
		switch {
		case !isGiven:
			return nil
		case value == nil:
			return c.fail(at, "the job's boundary value is not defined")
		case !inside(value, lo, hi):
			return c.fail(at, "the job's boundary value %.20g is not in the saved [%v, %v]", value.Lo(), lo, hi)
		}
		mutex.Lock()
		defer mutex.Unlock()
		c.given[at] = exact.Between(value.Lo(), value.Hi())
		return nil
	})
}

// each visits the points on all processors, and returns the failure of the first
// point that has one.
func (c *checker) each(visit func(s *system, at int) *Failure) (first *Failure) {
	const block = 512
	var firstAt atomic.Int64
	var mutex sync.Mutex
	var workers sync.WaitGroup
	firstAt.Store(int64(len(c.unknown)))
	for i, s := range c.systems {
		workers.Go(func() {
			for from := int64(i * block); from < firstAt.Load(); from += int64(len(c.systems) * block) {
				for at := from; at < min(from+block, firstAt.Load()); at++ {
					if failure := visit(s, int(at)); failure != nil {
						mutex.Lock()
						if at < firstAt.Load() {
							first = failure
							firstAt.Store(at)
						}
						mutex.Unlock()
					}
				}
			}
		})
	}
	workers.Wait()
	return first
}

// check proves that a box holds a solution, and lies within the saved bounds.
func (c *checker) check(b box) *Failure {
	if failure := c.miranda(b); failure != nil {
		return failure
	}
	for at, unknown := range c.unknown {
		if !unknown {
			continue
		}
		x := exact.Between(b(at))
		if lo, hi := c.saved(at); x.Lo().Cmp(lo) < 0 || x.Hi().Cmp(hi) > 0 {
			return c.missed(at, b)
		}
	}
	return nil
}

// miranda tests that F is continuous on a box, and that F_p ≤ 0 wherever u_p = L_p in it and
// F_p ≥ 0 wherever u_p = U_p.
func (c *checker) miranda(b box) *Failure {
	return c.each(func(s *system, at int) *Failure {
		if !c.unknown[at] {
			return nil
		}
		lo, hi := b(at)
		switch {
		case lo.Cmp(hi) > 0 || !c.pointsOutward(s, b, at, 0) || !c.pointsOutward(s, b, at, 1):
			return c.fail(at, "the equation is not proved to change its sign between the bounds")
		case s.source(at, exact.Between(lo, hi)) == nil:
			return c.fail(at, "f is not proved defined and continuous between the bounds")
		case !s.hasContinuousWeights(at, c.values(b)):
			return c.fail(at, "k is not proved positive and continuous between the bounds")
		}
		return nil
	})
}

// values returns the box at the unknowns, and the given values elsewhere.
func (c *checker) values(b box) func(at int) *exact.Number {
	return func(at int) *exact.Number {
		if !c.unknown[at] {
			return c.given[at]
		}
		return exact.Between(b(at))
	}
}

// pointsOutward tests one end. Intervals decide nearly every point; where F is
// exactly 0, it takes rationals.
func (c *checker) pointsOutward(s *system, b box, at, end int) bool {
	values := c.values(b)
	own := endOf(values(at), end)
	if isOutward(s.equation(at, boxEnd{end, thin}, thin(own), values), end) {
		return true
	}
	exactly := func(at int) *exact.Number {
		if c.unknown[at] {
			return values(at)
		}
		value, _ := s.given(at)
		return value
	}
	return isOutward(s.equation(at, boxEnd{end, rational}, rational(own), exactly), end)
}

// isOutward reports whether F ≤ 0 is proved for the lower end (0), or F ≥ 0 for the upper (1).
func isOutward(f *exact.Number, end int) bool {
	return f != nil && (end == 0 && f.Hi().Sign() <= 0 || end == 1 && f.Lo().Sign() >= 0)
}
