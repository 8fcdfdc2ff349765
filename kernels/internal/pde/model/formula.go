package model

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// chunk is how many nodes are evaluated at once, so that a tape's memory stays in the first cache.
const chunk = 2 * nodes * lanes

// A Formula is ready to be enclosed. One goroutine at a time may use it.
type Formula struct {
	node       *expr.Node
	parameters []Parameter
	sources    []expr.Var
	whole      *program
	slopes     *program      // by each parameter
	remainders [3][]*program // by axis and group of terms: Taylor coefficients 1 to nodes; nil until needed
}

// A program is a tape, and the variables that it reads.
type program struct {
	*tape.Tape
	uses expr.Set
}

func newProgram(width int, formulas ...*expr.Node) *program {
	p := &program{Tape: tape.Compile(width, formulas...)}
	for _, n := range formulas {
		p.uses |= n.Uses
	}
	return p
}

func (p *program) reads(v expr.Var) bool { return p.uses&expr.SetOf(v) != 0 }

// Compile prepares a formula in the coordinates and the variables of Value and Derivative.
func Compile(n *expr.Node) *Formula {
	f := &Formula{sources: Sources(n)}
	f.node, f.parameters = Lift(n)
	f.whole = newProgram(chunk, f.node)
	var slopes []*expr.Node
	for _, p := range f.parameters {
		slopes = append(slopes, expr.Derivative(f.node, p.Var))
	}
	f.slopes = newProgram(lanes, slopes...)
	return f
}

// remainder returns the programs for an axis, one for each group of terms. There are none if interpolation along
// the axis is exact.
func (f *Formula) remainder(axis int) []*program {
	if f.remainders[axis] != nil {
		return f.remainders[axis]
	}
	f.remainders[axis] = []*program{}
	e := newExpansion(axis)
	for _, group := range e.groups(f.node) {
		// This is 0, but undefined unless the group itself is defined on the whole box.
		defined := expr.Choose(expr.Less(group, group), expr.Int(0), expr.Int(0))
		var coefficients []*expr.Node
		for j := 1; j <= nodes; j++ {
			coefficients = append(coefficients, expr.Add(defined, e.coefficient(group, j)))
		}
		f.remainders[axis] = append(f.remainders[axis], newProgram(lanes, coefficients...))
	}
	return f.remainders[axis]
}

// Ends says which ends of an enclosure are wanted. With parameters, each costs an evaluation of its own.
type Ends int

// The choices.
const (
	Lower Ends = 1 << iota
	Upper
	Both = Lower | Upper
)

// An Enclosure is what is proved of a formula on a box. It is the whole line where the formula is not proved
// defined. An end that was not asked for may be infinite.
type Enclosure struct{ Range, Mean interval.Interval }

// Enclose visits each box of the region's slab.
func (f *Formula) Enclose(r spline.Region, fields []spline.Field, ends Ends, visit func(box int, e Enclosure)) {
	var sources []spline.Source
	for _, v := range f.sources {
		field, axis, order := Meaning(v)
		sources = append(sources, spline.Source{Field: fields[field%Beyond], Axis: axis, Order: order, Beyond: field == Beyond})
	}
	e := newEvaluation(f, r)
	r.Walk(sources, func(b *spline.Batch) {
		e.start(b)
		enclosures := e.enclose(ends)
		for lane, box := range b.Boxes {
			visit(box, enclosures[lane])
		}
	})
}
