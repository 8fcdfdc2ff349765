package collocate

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/tape"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/interval"
)

const (
	chunk      = 256 // how many points a tape takes at once
	mostPasses = 3   // over the parameters, in choosing their ends
)

// Equations are the formulas of a layout's pieces, which are its Patches and then its Faces.
type Equations struct {
	Layout *patch.Layout
	// Ranged says that some constant stands for a range. Then the two Sides have different solutions.
	Ranged bool
	// IsHalted is asked between steps whether to give up.
	IsHalted func() bool
	linear   bool
	formulas []*formula
}

// A Side says for which bound the ranged parameters are chosen, point by point.
type Side int

// The sides.
const (
	Lower Side = -1 // each formula is as great as it can be
	Upper Side = 1
)

// A Reading says how the formulas are taken.
type Reading struct {
	Side Side
	// Beyond Tangents, each formula is continued by its tangent in u. So no iterate meets a pole or leaves a domain.
	Tangents interval.Interval
	// Steep says that the slope of f may be far greater than a barrier can rely on.
	Steep bool
}

// A formula is that of one piece.
type formula struct {
	sources    []expr.Var
	parameters []model.Parameter
	whole      *tape.Tape // the value, k, and the slope by each source
	rising     *tape.Tape // the slope by each parameter
}

// NewEquations compiles those of a layout.
func NewEquations(l *patch.Layout) *Equations {
	e := &Equations{Layout: l, linear: true, IsHalted: func() bool { return false }}
	for _, p := range l.Patches {
		e.add(signs.Interior(l, p, p.K, p.F), p.K)
	}
	for _, f := range l.Faces {
		e.add(signs.OnFace(f, interval.Entire()), f.Patch.K)
	}
	return e
}

func (e *Equations) add(n, k *expr.Node) {
	f := &formula{sources: model.Sources(expr.Add(n, model.Value(0)))}
	n, f.parameters = model.Lift(n)
	outputs := []*expr.Node{n, signs.WithU(k, model.Value(0))}
	for _, v := range f.sources {
		slope := expr.Derivative(n, v)
		outputs = append(outputs, slope)
		e.linear = e.linear && model.Sources(slope) == nil
	}
	var rising []*expr.Node
	for _, p := range f.parameters {
		rising = append(rising, expr.Derivative(n, p.Var))
		e.Ranged, e.linear = true, false
	}
	f.whole, f.rising = tape.Compile(chunk, outputs...), tape.Compile(chunk, rising...)
	e.formulas = append(e.formulas, f)
}

// terms are a formula at some points. The value is NaN where it is undefined.
type terms struct {
	u, value, k []float64
	slopes      [][]float64 // by source, of which the first is u
}

// evaluate takes the coordinates and the sources at each point.
func (f *formula) evaluate(places, sources [][]float64, reading Reading) terms {
	n := len(sources[0])
	t := terms{u: sources[0], value: make([]float64, n), k: make([]float64, n)}
	for range sources {
		t.slopes = append(t.slopes, make([]float64, n))
	}
	within := make([]float64, n)
	for i, u := range sources[0] {
		within[i] = max(reading.Tangents.Lo, min(u, reading.Tangents.Hi))
	}
	inputs := map[expr.Var][]float64{f.sources[0]: within}
	for i := 1; i < len(sources); i++ {
		inputs[f.sources[i]] = sources[i]
	}
	for axis, x := range places {
		inputs[grid.X+expr.Var(axis)] = x
	}
	for first := 0; first < n; first += chunk {
		count := min(chunk, n-first)
		for v, values := range inputs {
			*f.whole.Input(v) = vector.Thin(values[first:][:count])
			*f.rising.Input(v) = *f.whole.Input(v)
		}
		f.chooseParameters(count, reading.Side)
		f.whole.Run(count)
		middles(t.value[first:][:count], f.whole.Output(0), math.NaN())
		middles(t.k[first:][:count], f.whole.Output(1), 0)
		for i, slope := range t.slopes {
			middles(slope[first:][:count], f.whole.Output(2+i), 0)
		}
	}
	for i, u := range sources[0] {
		t.value[i] += t.slopes[0][i] * (u - within[i])
	}
	return t
}

func (f *formula) chooseParameters(count int, side Side) {
	if f.parameters == nil {
		return
	}
	for _, p := range f.parameters {
		values := make([]float64, count)
		vector.Fill(values, p.Constant.Value.Mid())
		*f.whole.Input(p.Var) = vector.Thin(values)
		*f.rising.Input(p.Var) = vector.Thin(values)
	}
	// The slope by h in h·(ambient − u) has its sign only once the ambient is chosen.
	for range min(len(f.parameters), mostPasses) {
		f.moveToEnds(count, side)
	}
}

func (f *formula) moveToEnds(count int, side Side) {
	f.rising.Run(count)
	slopes := make([]float64, count*len(f.parameters))
	for i := range f.parameters {
		middles(slopes[i*count:][:count], f.rising.Output(i), 0)
	}
	for i, p := range f.parameters {
		values := f.whole.Input(p.Var).Lo()
		for lane, slope := range slopes[i*count:][:count] {
			values[lane] = p.Constant.Value.Hi
			if slope*float64(side) > 0 {
				values[lane] = p.Constant.Value.Lo
			}
		}
	}
}

// middles stores those of a span, or a fallback where that is not finite.
func middles(dst []float64, s vector.Span, fallback float64) {
	lo, hi := s.Lo()[:len(dst)], s.Hi()[:len(dst)]
	for i := range dst {
		dst[i] = lo[i]/2 + hi[i]/2
		if !(math.Abs(dst[i]) <= math.MaxFloat64) {
			dst[i] = fallback
		}
	}
}
