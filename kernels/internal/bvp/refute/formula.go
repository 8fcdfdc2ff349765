package refute

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// An enclosure holds every value that a formula takes on some box.
type enclosure struct {
	interval.Interval
	defined bool // on all of that box
}

// An evaluator encloses formulas of a system at one point at a time. Unlike
// expr.Enclose it visits each shared part once, as derivatives need.
type evaluator struct {
	system  *grid.System
	samples map[*expr.Node]*grid.Sample // of the parts that depend only on the place

	point grid.Point
	u, m  interval.Interval
	known map[*expr.Node]enclosure
}

func newEvaluator(system *grid.System) *evaluator {
	return &evaluator{system: system, samples: map[*expr.Node]*grid.Sample{}, known: map[*expr.Node]enclosure{}}
}

// at encloses a formula at a point, for grid.U in u and grid.M equal to m.
func (e *evaluator) at(n *expr.Node, p grid.Point, u interval.Interval, m float64) enclosure {
	e.point, e.u, e.m = p, u, interval.Point(m)
	clear(e.known)
	return e.enclose(n)
}

func (e *evaluator) enclose(n *expr.Node) enclosure {
	result, ok := e.known[n]
	if !ok {
		result = e.compute(n)
		e.known[n] = result
	}
	return result
}

func (e *evaluator) compute(n *expr.Node) enclosure {
	switch {
	case !n.Has(grid.U, grid.M):
		return e.sample(n)
	case n.Op == expr.OpVar && n.Var == grid.U:
		return enclosure{e.u, true}
	case n.Op == expr.OpVar:
		return enclosure{e.m, true}
	case n.Op == expr.OpChoose:
		return e.choose(n)
	}
	a, b := e.enclose(n.Args[0]), e.enclose(n.Args[len(n.Args)-1])
	if n.Op == expr.OpMeet {
		if b.defined {
			a.Interval = a.Intersect(b.Interval)
		}
		return a
	}
	value, defined := n.Op.Enclose(a.Interval, b.Interval, n.Power)
	return enclosure{value, defined && a.defined && b.defined}
}

func (e *evaluator) sample(n *expr.Node) enclosure {
	if e.samples[n] == nil {
		e.samples[n] = e.system.Sample(n)
	}
	value, defined := e.samples[n].Value(e.point)
	return enclosure{value, defined}
}

// choose returns the hull of the branches that the truth allows.
func (e *evaluator) choose(n *expr.Node) enclosure {
	truth := e.enclose(n.Args[0])
	result := enclosure{interval.Empty(), truth.defined}
	for i, possible := range [2]bool{truth.Hi > 0, truth.Lo < 1} {
		if possible {
			branch := e.enclose(n.Args[1+i])
			result = enclosure{result.Hull(branch.Interval), result.defined && branch.defined}
		}
	}
	return result
}
