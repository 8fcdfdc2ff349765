package multigrid

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/until"
)

// Sizes of a step, relative to u.
const (
	small   = 1e-3 // it needs no damping, and leaves the Jacobian good enough
	settled = 1e-4 // the Jacobian is as good as final
)

// Limits after which Newton's method is given up.
const (
	mostSteps  = 300
	mostSlow   = 20 // in a row without a real gain
	mostCycles = 60 // for one step
)

// converge takes Newton steps until the residual is at most the target, or will
// not get there. A residual times gain is about the radius that it would prove.
func (s *solver) converge(it *iterate, target, gain float64) error {
	for it.residual+it.noise/2 > target && !it.exhausted && !it.lost && s.halted == until.Running {
		if err := s.advance(it, target); err != nil {
			return err
		}
		s.goal.Report(s.cycles, 2*gain*it.residual)
	}
	return nil
}

// advance takes one step, or more digits if rounding is what holds it back.
func (s *solver) advance(it *iterate, target float64) error {
	stuck := it.slow >= 2 && it.step <= 1e-9*it.size
	switch {
	case it.Lo == nil && it.size > 0 && (stuck || it.residual <= 0x1p-51*it.size*s.unit*float64(s.Dim)):
		return s.split(it)
	case stuck || it.residual <= it.noise/2:
		it.exhausted = true
		return nil
	}
	before := it.residual
	if err := s.step(it, target); err != nil {
		return err
	}
	it.conjugate = it.conjugate || it.residual > 0.3*before && it.step > 0x1p-50*it.size
	if it.slow++; it.residual < 0.7*it.best {
		it.best, it.slow = it.residual, 0
	}
	it.steps++
	it.lost = it.lost || it.steps > mostSteps || it.slow > mostSlow+it.wrong || math.IsInf(it.residual, 1)
	return nil
}

func (s *solver) step(it *iterate, target float64) (err error) {
	definite := true
	if s.linearised != it || s.curved && it.drift > 0 && (it.drift > small*it.size || it.slow > 0) {
		if definite, err = s.linearise(it); err != nil {
			return err
		}
	}
	before := it.residual
	if definite {
		if definite, err = s.correct(it, target); err != nil {
			return err
		}
	}
	if !definite {
		// A large grid gets few such steps: its coarser ones have had many.
		if it.wrong++; it.wrong > 2+200_000/max(s.Unknowns.Len(), 4000) {
			it.lost = true
			return nil
		}
		if err = s.convexify(); err == nil {
			_, err = s.correct(it, target)
		}
		if before = math.MaxFloat64; err != nil {
			return err
		}
	}
	return s.damp(it, before)
}

// correct solves the Newton system roughly, and moves the iterate.
func (s *solver) correct(it *iterate, target float64) (definite bool, err error) {
	if s.packed != it {
		if err := s.measure(it); err != nil {
			return false, err
		}
	}
	s.packed = nil
	moved := []float64{0, 0}
	move := func(alpha float64, p []float32) {
		step, size := s.move(it, alpha, p)
		moved[0], moved[1] = moved[0]+step, size
	}
	most, cycles := mostCycles, 0
	if s.goal.MaxIterations > 0 {
		most = max(min(most, s.goal.MaxIterations-s.cycles), 1)
	}
	if definite = true; it.conjugate {
		// The next step will be about as much smaller as this one was.
		reduction := 1e-5
		if s.curved {
			reduction = min(max(it.step/it.size, reduction), 1e-2)
		}
		cycles, definite, err = s.linear.Solve(max(reduction*it.residual, target/2, it.noise/4)/s.rScale, most, move)
		moved[0] = s.stepSize()
	} else if cycles, err = s.linear.Cycle(min(cyclesFor(it.residual/max(target, it.noise/2)), most)); err == nil {
		move(1, s.linear.Step())
	}
	s.cycles += cycles
	if err == nil {
		err = comm.AllReduce(s.c, moved, comm.Max)
	}
	it.step, it.drift = moved[0], it.drift+moved[0]
	if it.Lo == nil { // once split, the size fixes the anchor
		it.size = max(moved[1], it.floor)
	}
	return definite, err
}

// cyclesFor returns how many plain cycles to spend on a step that should shrink
// the residual by a factor. After about three, singles have no more to give.
func cyclesFor(factor float64) (cycles int) {
	const gain = 25 // of one
	for cycles = 1; factor > gain && cycles < 3; cycles++ {
		factor /= gain
	}
	return cycles
}

// stepSize returns the size of the cycle's whole step on this rank.
func (s *solver) stepSize() float64 {
	first, end := s.ownRange()
	if first == end {
		return 0
	}
	step := s.linear.Step()[s.skip+first : s.skip+end]
	return float64(approx.Axpy(step, 0, step, step)) * s.rScale / s.unit
}

// damp takes back half of the last step again and again, until the residual is
// no worse than before or the step is small.
func (s *solver) damp(it *iterate, before float64) error {
	if s.partial {
		held, err := comm.Any(s.c, s.holdBack(it))
		if err != nil {
			return err
		}
		if held { // what is left need not lead downhill
			before = math.MaxFloat64
		}
	}
	const mostHalvings = 60
	for halvings, scale := 0, s.rScale; ; halvings++ {
		if err := s.measure(it); err != nil {
			return err
		}
		harmless := it.residual < math.Inf(1) && (!s.curved || it.step <= small*it.size)
		if it.residual <= before || harmless || halvings == mostHalvings {
			return nil
		}
		s.rScale, it.step = scale, it.step/2
		_, size := s.move(it, -math.Ldexp(0.5, -halvings), s.linear.Step())
		sizes := []float64{size}
		if err := comm.AllReduce(s.c, sizes, comm.Max); err != nil {
			return err
		}
		if it.Lo == nil {
			it.size = max(sizes[0], it.floor)
		}
	}
}

// holdBack shortens the last step at each point where it crossed a pole of f or
// left its domain, and reports whether there was any.
func (s *solver) holdBack(it *iterate) (held bool) {
	const mostHalvings = 40
	scale := s.rScale / s.unit
	for first, n := range s.Chunks() {
		u, step := it.Hi[first:first+n], s.linear.Step()[s.skip+first:][:n]
		old, path := s.scratch[0].Lo()[:n], s.scratch[1].Cut(0, n)
		copy(old, u)
		approx.Correct(old, -scale, step)
		for again, halvings := true, 0; again && halvings < mostHalvings; halvings++ {
			vector.Hull(path, s.Free[first:], vector.Thin(old), vector.Thin(u))
			_, values := s.Source(first, path)
			if again = false; !vector.AnyUndefined(values.Cut(0, n)) {
				break
			}
			for lane, free := range s.Free[first : first+n] {
				if free != 0 && !values.Defined(lane) && step[lane] != 0 {
					step[lane] /= 2
					u[lane] = old[lane] + float64(scale*float64(step[lane]))
					again, held = true, true
				}
			}
		}
	}
	return held
}
