package multigrid

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/until"
)

// A firstGuess returns values to start Newton's method from, or nil if it has none, and
// the linear solver to start with.
type firstGuess func(end) ([]float64, linearSolver, error)

// findStable runs Newton's method from one first guess after another, until it meets the
// test at a solution that looks stable. Failing that, it returns the first run that did
// not diverge, or else the last.
func (s *solver) findStable(e end, near *grid.Bounds, test stoppingTest) (*newton, error) {
	var fallback *newton
	for _, guess := range s.firstGuesses(near) {
		values, solve, err := guess(e)
		if err != nil {
			return nil, err
		}
		if values == nil {
			continue
		}
		n, err := s.newNewton(values, e, solve)
		if err != nil {
			return nil, err
		}
		if err := n.run(test); err != nil {
			return nil, err
		}
		if stable, err := n.looksStable(); stable || err != nil || s.halted != until.Running {
			return n, err
		}
		if fallback == nil || fallback.history.diverged {
			fallback = n
		}
	}
	return fallback, nil
}

// looksStable reports whether the method has ended with a Jacobian that seems positive definite.
func (n *newton) looksStable() (bool, error) {
	switch {
	case n.history.diverged:
		return false, nil
	case n.hasJacobian(): // an indefinite one would have been convexified
		return true, nil
	}
	return n.evaluateJacobian()
}

// firstGuesses returns them in the order in which they are tried.
func (s *solver) firstGuesses(near *grid.Bounds) (guesses []firstGuess) {
	if near != nil {
		guesses = append(guesses, s.fromBounds(near))
	}
	guesses = append(guesses, s.fromCoarserGrid)
	plain := []firstGuess{s.fromDirichletValues, s.fromFormula(expr.Int(0)),
		s.fromFormula(expr.Int(1)), s.fromBalance, s.fromDomain}
	lo, hi := s.goal.Start[0], s.goal.Start[1]
	if lo != nil {
		plain = []firstGuess{s.fromFormula(s.centreOfStart()), s.fromFormula(lo), s.fromFormula(hi)}
	}
	if s.system.Unknowns.Len() > mostCoarseUnknowns { // the coarser grid has tried them all
		plain = plain[:1]
	}
	return append(guesses, plain...)
}

func (s *solver) centreOfStart() *expr.Node {
	return expr.Add(expr.Div(s.goal.Start[0], expr.Int(2)), expr.Div(s.goal.Start[1], expr.Int(2)))
}

func (s *solver) fromFormula(formula *expr.Node) firstGuess {
	return func(end) ([]float64, linearSolver, error) {
		u := vector.Make[float64](s.slab.Len())
		s.slab.Sample(s.system.Indexed(formula), func(first int, values vector.Span) {
			for lane, unknown := range s.slab.UnknownMask[first : first+values.Len()] {
				if unknown != 0 {
					u[first+lane] = values.Lo()[lane]
				}
			}
		})
		return u, conjugateGradients, nil
	}
}

// fromDirichletValues is the constant in the middle of their range.
func (s *solver) fromDirichletValues(e end) ([]float64, linearSolver, error) {
	values, err := s.dirichletRange()
	if err != nil {
		return nil, nil, err
	}
	return s.fromFormula(expr.Number(values.Mid()))(e)
}

func (s *solver) fromBounds(near *grid.Bounds) firstGuess {
	return func(e end) ([]float64, linearSolver, error) {
		x := vector.NewSpan(s.slab.Len())
		s.slab.Load(x, near)
		for at := range x.Lo() {
			x.Lo()[at] = e.of(x.At(at))
		}
		return x.Lo(), conjugateGradients, nil
	}
}
