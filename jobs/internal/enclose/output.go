package enclose

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

// The limits of output.integrals. Each integral is a pass over the grid.
const (
	maxIntegrals  = 100
	maxNameLength = 60
)

// An output is what the table [output] asks for.
type output struct {
	kernel.Outputs
	defaultProbe                  bool // the one probe is the centre, which may be outside the shape
	integralNames, integrandTexts []string
}

// readOutput reads what it can: after a fault in grid.points, points is nil.
func (r reader) readOutput(s spec.Section, points []int, axes []grid.Axis) {
	if points != nil {
		r.readProbes(s.Get("probes"), axes)
		r.readAt(s.Get("at"), axes)
	}
	r.readIntegrals(s.Get("integrals"))
}

func (r reader) readProbes(e spec.Entry, axes []grid.Axis) {
	o := &r.problem.output
	var centre grid.Point
	for axis, a := range axes {
		centre[axis] = (a.Points + 1) / 2
	}
	if !e.Present() {
		o.Probes, o.defaultProbe = []grid.Point{centre}, true
	}
	if e.Present() && r.axesKey == domainKey {
		r.Fail(e, "has the indices of grid points, but the job has no grid.points; add those, or give coordinates in output.at")
		return
	}
	example := centre.Text(len(axes))
	expected := fmt.Sprintf("a list of at most %d points, such as [%s]", spec.MaxProbes, example)
	warned := false
	for _, probe := range r.List(e, 0, spec.MaxProbes, expected) {
		var p grid.Point
		indices := r.List(probe, len(axes), len(axes), "the indices of a point, such as "+example)
		for axis, index := range indices {
			var ok bool
			p[axis], ok = r.Whole(index, 0, axes[axis].Points+1)
			if !ok && index.Kind == tomldoc.Number {
				r.AddToLastFault("; a probe has indices, and output.at takes coordinates")
			}
		}
		o.Probes = append(o.Probes, p)
		if !warned && r.Faultless() && slices.ContainsFunc(indices, isTypedAsReal) {
			const format = "output.probes: %.60s is read as the indices of a point, which is %s; " +
				"for the value at given coordinates, use output.at"
			r.Job.Warn(fmt.Sprintf(format, probe.Inline(), pointText(coordinatesOf(axes, p))))
			warned = true
		}
	}
}

// isTypedAsReal reports whether a whole number has a decimal point or an exponent, as 1.0 and 1e2 have.
func isTypedAsReal(e spec.Entry) bool {
	if e.Kind == tomldoc.Number && !strings.HasPrefix(e.Text, "0x") {
		return strings.ContainsAny(e.Text, ".eE")
	}
	return strings.Contains(e.Text, ".")
}

func (r reader) readAt(e spec.Entry, axes []grid.Axis) {
	example := "[" + strings.Join(slices.Repeat([]string{"0.5"}, len(axes)), ", ") + "]"
	expected := fmt.Sprintf("a list of at most %d points, such as [%s]", spec.MaxProbes, example)
	for _, point := range r.List(e, 0, spec.MaxProbes, expected) {
		typed := []spec.Entry{point} // one axis needs no inner brackets
		if len(axes) > 1 || point.Kind == tomldoc.Array {
			typed = r.List(point, len(axes), len(axes), "the coordinates of a point, such as "+example)
		}
		var coordinates []*expr.Node
		for axis, coordinate := range typed {
			coordinates = append(coordinates, r.readCoordinate(coordinate, axisNames[axis], axes[axis]))
		}
		r.problem.output.At = append(r.problem.output.At, coordinates)
	}
}

// readCoordinate refuses one that is proved to be outside the axis, or is not known to within a step.
func (r reader) readCoordinate(e spec.Entry, name string, a grid.Axis) *expr.Node {
	x := r.Constant(e)
	if x == nil {
		return nil
	}
	index := a.Index(x)
	switch {
	case expr.Less(index, expr.Int(0)).Is(1) || expr.Less(expr.Int(a.Points+1), index).Is(1):
		r.Fail(e, "%s = %.60s is outside the domain, where %[1]s runs from %[3]v to %v; "+
			"move the point, or widen grid.domain", name, e.Inline(), nearest(a.From), nearest(a.To))
	case !index.IsConst() || !(index.Value.Width() < 1):
		r.Fail(e, "rounding leaves open between which points %s = %.60s lies; write it and grid.domain as decimals",
			name, e.Inline())
	}
	return x
}

func (r reader) readIntegrals(e spec.Entry) {
	if !e.Present() {
		return
	}
	if e.Kind != tomldoc.Table || len(e.Items) > maxIntegrals {
		r.Fail(e, `expected at most %d names with a formula each, such as { heat = "u - 300" }, not %.60s`,
			maxIntegrals, e.Inline())
		return
	}
	o := &r.problem.output
	for _, integral := range e.Children() {
		if !isLabel(integral.Key) {
			r.Fail(e, "%.60q cannot be a name; use 1 to %d printable characters", integral.Key, maxNameLength)
			continue
		}
		o.Integrands = append(o.Integrands, r.Formula(integral, spec.PlaceName|spec.RangeName|spec.UnknownName))
		o.integralNames = append(o.integralNames, integral.Key)
		o.integrandTexts = append(o.integrandTexts, fmt.Sprintf("%.2000s", strings.TrimSpace(integral.Text)))
	}
}

// isLabel reports whether a name can stand in a line of the printed table.
func isLabel(name string) bool {
	unprintable := func(c rune) bool { return !unicode.IsPrint(c) }
	return name != "" && utf8.RuneCountInString(name) <= maxNameLength && !strings.ContainsFunc(name, unprintable)
}
