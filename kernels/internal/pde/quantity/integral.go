package quantity

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// An Integrator bounds integrals of a proved solution. Its methods are called on all ranks.
type Integrator struct {
	comm   comm.Comm
	proof  *signs.Proof
	layout *patch.Layout
	fields []spline.Field // those of signs.Between
}

// NewIntegrator returns one for a proof.
func NewIntegrator(c comm.Comm, p *signs.Proof) *Integrator {
	return &Integrator{comm: c, proof: p, layout: p.Cover().Layout, fields: p.Spread()}
}

// weighted returns n times the geometry's measure, which is 1, 2πx or 4πx², with x to a lower power if asked.
func (in *Integrator) weighted(n *expr.Node, fewer int) *expr.Node {
	m := int(in.layout.Problem.Geometry)
	if m == 0 {
		return n
	}
	measure := expr.Mul(expr.Int(2*m), expr.Constant(interval.Pi()))
	if m > fewer {
		measure = expr.Mul(measure, expr.PowInt(expr.Variable(grid.X), m-fewer))
	}
	return expr.Mul(measure, n)
}

// sum returns the integral of a formula for each piece of the layout, or of none where that is nil.
// It is the whole line unless it is proved finite.
func (in *Integrator) sum(fields []spline.Field, integrand func(piece int) *expr.Node) (interval.Interval, error) {
	var total interval.Interval
	for piece := range len(in.layout.Patches) + len(in.layout.Faces) {
		n := integrand(piece)
		if n == nil || n.Is(0) {
			continue
		}
		r := signs.Region(in.comm, in.proof.Cover(), piece)
		lengths := lengthsOf(r)
		model.Compile(n).Enclose(r, fields, model.Both, func(box int, e model.Enclosure) {
			part, windows := e.Mean, r.Windows(box)
			for axis, along := range lengths {
				if along != nil {
					part = part.Mul(along[windows[axis]])
				}
			}
			total = total.Add(part)
		})
	}
	ends := []float64{total.Lo, total.Hi}
	err := comm.AllReduce(in.comm, ends, addOutward)
	total = interval.Interval{Lo: ends[0], Hi: ends[1]}
	if err != nil || !total.IsBounded() {
		return interval.Entire(), err
	}
	return total, nil
}

// addOutward adds the two ends of another rank's interval.
func addOutward(sum, other []float64) {
	sum[0], sum[1] = interval.AddDown(sum[0], other[0]), interval.AddUp(sum[1], other[1])
}

// lengthsOf returns those of a region's windows, along the axes in which it extends.
func lengthsOf(r spline.Region) (lengths [3][]interval.Interval) {
	for axis, s := range r.Strips {
		for window := 0; window < len(s.Windows) && s.Nodes > 1; window++ {
			lengths[axis] = append(lengths[axis], s.Length(window))
		}
	}
	return lengths
}

// overPatches returns the integral over the domain of a formula for each patch.
func (in *Integrator) overPatches(fields []spline.Field, of func(*patch.Patch) *expr.Node) (interval.Interval, error) {
	return in.sum(fields, func(piece int) *expr.Node {
		if piece >= len(in.layout.Patches) {
			return nil
		}
		return in.weighted(of(in.layout.Patches[piece]), 0)
	})
}

// Integral returns that of one of the layout's integrands.
func (in *Integrator) Integral(i int) (interval.Interval, error) {
	within := func(clamp interval.Interval) (interval.Interval, error) {
		return in.overPatches(in.fields, func(p *patch.Patch) *expr.Node {
			return signs.WithU(signs.Clamped(p.Integrands[i], clamp), signs.Between())
		})
	}
	c := in.proof.Certificate()
	integral, err := within(c.Clamp)
	if err == nil && !integral.IsBounded() && c.Range != c.Clamp {
		return within(c.Range) // as for √u where u is 0 on a side, and L a little less
	}
	return integral, err
}

// Mean returns ∫u/∫1.
func (in *Integrator) Mean() (interval.Interval, error) {
	var ends [2]interval.Interval
	for end, s := range []spline.Spline{in.proof.Certificate().Lower, in.proof.Certificate().Upper} {
		var err error
		ends[end], err = in.overPatches([]spline.Field{s.Times(1)}, func(*patch.Patch) *expr.Node { return model.Value(0) })
		if err != nil {
			return interval.Entire(), err
		}
	}
	return interval.Interval{Lo: ends[0].Lo, Hi: ends[1].Hi}.Div(in.volume()), nil
}

// volume returns ∫1. Along a radius from a to b that is 2π·(b² − a²)/2 or 4π·(b³ − a³)/3.
func (in *Integrator) volume() (total interval.Interval) {
	l, m := in.layout, int(in.layout.Problem.Geometry)
	for _, p := range l.Patches {
		ends := l.Breaks[0][p.Segment[0]:]
		volume := expr.Div(expr.Sub(expr.PowInt(ends[1], m+1), expr.PowInt(ends[0], m+1)), expr.Int(m+1))
		for axis := 1; axis < l.Dim; axis++ {
			volume = expr.Mul(volume, l.Length(axis, p.Segment[axis]))
		}
		total = total.Add(in.weighted(volume, m).Value)
	}
	return total
}
