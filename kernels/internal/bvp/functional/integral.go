package functional

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/interval"
)

// An Integral is the enclosure of Σ Volume_p·g(p, u_p), over all points p of the region.
type Integral struct {
	Value interval.Interval // not bounded if a term is not, or if the sum overflows
	// UnboundedAt describes the first point at which g is not proved defined and finite, if there is one.
	UnboundedAt string
}

// An Integrator adds up an Integral.
type Integrator struct {
	region      *Region
	terms       *batch
	sum         total
	unboundedAt string
}

// Integrate starts the integral of a formula of the problem.
func (r *Region) Integrate(g *expr.Node) *Integrator {
	return &Integrator{region: r, terms: newBatch(r.system, expr.Mul(r.balance.Volume, r.system.Indexed(g)))}
}

// AddRow takes the bounds on the rank's part of a row. Rows must come in the order of C arrays.
func (t *Integrator) AddRow(first grid.Point, lo, hi []float64) {
	for i := 0; i < len(lo) && !t.sum.unbounded; i++ {
		p, u := grid.Point{first[0] + i, first[1], first[2]}, interval.Interval{Lo: lo[i], Hi: hi[i]}
		if t.region.has(p) && t.terms.add(p, u, u) {
			t.flush()
		}
	}
}

func (t *Integrator) flush() {
	points, values := t.terms.run()
	addLanes := func(from, to int) {
		t.sum.lo.Add(values.Lo()[from:to]...)
		t.sum.hi.Add(values.Hi()[from:to]...)
	}
	next := 0
	for lane, p := range points {
		if isBounded(values, lane) {
			continue
		}
		value, bounded := t.terms.retry(lane, p)
		if !bounded {
			t.sum.spoil()
			t.unboundedAt = t.region.system.Describe(p)
			return
		}
		addLanes(next, lane)
		t.sum.add(value)
		next = lane + 1
	}
	addLanes(next, len(points))
}

// Finish gives all ranks the integral.
func (t *Integrator) Finish(c comm.Comm) (Integral, error) {
	t.flush()
	values, err := allSum(c, &t.sum)
	if err != nil {
		return Integral{}, err
	}
	integral := Integral{Value: values[0]}
	if !integral.Value.IsBounded() {
		integral.UnboundedAt, err = slab.FirstText(c, t.unboundedAt)
	}
	return integral, err
}
