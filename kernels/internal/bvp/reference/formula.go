package reference

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// An Enclosure holds every value that a formula takes on some box.
type Enclosure struct {
	interval.Interval
	Defined bool // on all of that box
}

// An evaluator encloses formulas of a system at one point at a time. Unlike
// expr.Enclose it visits each shared part once, as derivatives need.
type evaluator struct {
	system  *grid.System
	samples map[*expr.Node]*grid.Sample // of the parts that depend only on the place

	point grid.Point
	u, m  interval.Interval
	known map[*expr.Node]Enclosure
}

func newEvaluator(system *grid.System) *evaluator {
	return &evaluator{system: system, samples: map[*expr.Node]*grid.Sample{}, known: map[*expr.Node]Enclosure{}}
}

// At encloses a formula at a point, for grid.U in u and grid.M equal to m.
func (e *evaluator) At(n *expr.Node, p grid.Point, u interval.Interval, m float64) Enclosure {
	e.point, e.u, e.m = p, u, interval.Point(m)
	clear(e.known)
	return e.enclose(n)
}

func (e *evaluator) enclose(n *expr.Node) Enclosure {
	result, ok := e.known[n]
	if !ok {
		result = e.compute(n)
		e.known[n] = result
	}
	return result
}

func (e *evaluator) compute(n *expr.Node) Enclosure {
	switch {
	case !n.Has(grid.U, grid.M):
		return e.sample(n)
	case n.Op == expr.OpVar && n.Var == grid.U:
		return Enclosure{e.u, true}
	case n.Op == expr.OpVar:
		return Enclosure{e.m, true}
	case n.Op == expr.OpChoose:
		return e.choose(n)
	}
	a, b := e.enclose(n.Args[0]), e.enclose(n.Args[len(n.Args)-1])
	if n.Op == expr.OpMeet {
		if b.Defined {
			a.Interval = a.Intersect(b.Interval)
		}
		return a
	}
	value, defined := n.Op.Enclose(a.Interval, b.Interval, n.Power)
	return Enclosure{value, defined && a.Defined && b.Defined}
}

func (e *evaluator) sample(n *expr.Node) Enclosure {
	if n.IsConst() {
		return Enclosure{n.Value, true}
	}
	if e.samples[n] == nil {
		e.samples[n] = e.system.Sample(n)
	}
	value, defined := e.samples[n].Value(e.point)
	return Enclosure{value, defined}
}

// choose returns the hull of the branches that the truth allows.
func (e *evaluator) choose(n *expr.Node) Enclosure {
	truth := e.enclose(n.Args[0])
	result := Enclosure{interval.Empty(), truth.Defined}
	for i, possible := range [2]bool{truth.Hi > 0, truth.Lo < 1} {
		if possible {
			branch := e.enclose(n.Args[1+i])
			result = Enclosure{result.Hull(branch.Interval), result.Defined && branch.Defined}
		}
	}
	return result
}
