package enclosure

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/quotient"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
)

// IsUniqueEverywhere reports whether it is proved that an outcome's solution is the only one at which f is
// defined. All ranks call it together. The weights must not depend on u, and either of these must hold:
//
//   - The source is linear in u. Then the Jacobian is the same everywhere, and Unique has proved it regular.
//   - At each point the source is defined on one interval, and never falls there. Then the difference of two
//     solutions is mapped to 0 by A + diag(s) with s ≥ 0. That is regular if there is a Dirichlet point, or
//     if s > 0 somewhere; as it is where the source rises around the solution.
func IsUniqueEverywhere(c comm.Comm, s *grid.System, o grid.Outcome) (bool, error) {
	if !o.Exists || !o.Unique || s.Facts.Quasilinear {
		return false, nil
	}
	if isTotal(s.Source) && !expr.Derivative(s.Source, grid.U).Has(grid.U) {
		return true, nil
	}
	rises, err := neverFalls(c, s, o.Bounds)
	if !rises || err != nil || s.Unknowns != s.Points {
		return rises, err
	}
	return comm.Any(c, risesSomewhere(s, o.Bounds))
}

// isTotal reports whether u stands only in sums, products, numerators and branches.
func isTotal(source *expr.Node) bool {
	total := true
	expr.Rewrite(source, func(n *expr.Node) *expr.Node {
		switch n.Op {
		case expr.OpVar, expr.OpNeg, expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpChoose:
		case expr.OpDiv:
			total = total && !n.Args[1].Has(grid.U)
		default:
			total = total && !n.Has(grid.U)
		}
		return nil
	})
	return total
}

// neverFalls tests f, and minus the inflow of each side, for all places of the unknowns at once.
func neverFalls(c comm.Comm, s *grid.System, b *grid.Bounds) (bool, error) {
	places, err := hullOfPlaces(c, s, b)
	if err != nil {
		return false, err
	}
	terms := []*expr.Node{s.Problem.F}
	for _, a := range s.Problem.Axes {
		for _, side := range a.Sides {
			if side.Inflow != nil {
				terms = append(terms, expr.Neg(side.Inflow))
			}
		}
	}
	constants := func(n *expr.Node) (interval.Interval, bool) { return expr.Enclose(n, places) }
	for _, term := range terms {
		f := quotient.New(term, grid.U, grid.M)
		if !f.Over(interval.Entire(), constants).Connected {
			return false, nil
		}
		// Intervals lose less on each side of 0.
		for _, half := range []interval.Interval{{Lo: math.Inf(-1)}, {Hi: math.Inf(1)}} {
			if found := f.Over(half, constants); !found.Connected || !(found.Slope.Lo >= 0) {
				return false, nil
			}
		}
	}
	return true, nil
}

// A hull is an expr.Box that holds the coordinates and the fields at all unknowns.
type hull map[expr.Var]interval.Interval

func (h hull) At(v expr.Var) (interval.Interval, bool) { return h[v], true }

func hullOfPlaces(c comm.Comm, s *grid.System, b *grid.Bounds) (hull, error) {
	places := hull{}
	var first, last grid.Point
	for axis, r := range s.Unknowns {
		first[axis], last[axis] = r.Lo, r.Hi-1
	}
	for axis := range s.Dim {
		v := grid.X + expr.Var(axis)
		coordinate := s.Sample(s.Indexed(expr.Variable(v)))
		from, _ := coordinate.Value(first)
		to, _ := coordinate.Value(last)
		places[v] = from.Hull(to)
	}
	own := s.Cut(s.Unknowns, b.Own)
	for i, field := range s.Problem.Fields {
		extremes := []float64{math.Inf(-1), math.Inf(-1)}
		for p := range own.Rows {
			for ; p[0] < own[0].Hi; p[0]++ {
				extremes[0], extremes[1] = max(extremes[0], -field(p)), max(extremes[1], field(p))
			}
		}
		if err := comm.AllReduce(c, extremes, comm.Max); err != nil {
			return nil, err
		}
		places[grid.FieldVar(i)] = interval.Interval{Lo: -extremes[0], Hi: extremes[1]}
	}
	return places, nil
}

// risesSomewhere reports whether, at an end of one of the rank's rows, there is a Dirichlet point or
// the source rises strictly on an interval that has the bounds in its interior.
func risesSomewhere(s *grid.System, b *grid.Bounds) (found bool) {
	operator := reference.New(s)
	_ = Rows(s, b, func(first grid.Point, lo, hi []float64, unknown []bool) error {
		for _, i := range []int{0, len(lo) - 1} {
			around := interval.Interval{Lo: math.Nextafter(lo[i], math.Inf(-1)), Hi: math.Nextafter(hi[i], math.Inf(1))}
			found = found || !unknown[i] || operator.LeastQuotient(grid.Point{first[0] + i, first[1], first[2]}, around) > 0
		}
		return nil
	})
	return found
}
