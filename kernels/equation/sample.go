package equation

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/interval"
)

// sampleSteps is the number of them between the samples along each side of a patch.
const sampleSteps = 8

// A demand is what the theorem asks of a formula on a patch or one of its faces.
type demand struct {
	key     string
	formula *expr.Node
	holds   func(interval.Interval) bool
	words   string
}

func bounded(key string, n *expr.Node) demand {
	return demand{key, n, interval.Interval.IsBounded, "defined and finite"}
}

// checkSamples tests the formulas that have no u at some points. Where one fails, no mesh could give a proof.
func checkSamples(l *patch.Layout) error {
	isPositive := func(k interval.Interval) bool { return k.IsBounded() && k.Lo > 0 }
	for _, p := range l.Patches {
		demands := []demand{{"equation.k", p.K, isPositive, "positive"}, bounded("equation.f", p.F)}
		for _, component := range p.Velocity {
			demands = append(demands, bounded("equation.velocity", component))
		}
		if err := firstUnmet(l, samples(l, p, nil), demands...); err != nil {
			return err
		}
	}
	for _, f := range l.Faces {
		if err := firstUnmet(l, samples(l, f.Patch, f), bounded(f.Key, f.Value), bounded(f.Key, f.Inflow)); err != nil {
			return err
		}
	}
	return nil
}

func firstUnmet(l *patch.Layout, points []model.Box, demands ...demand) error {
	for _, d := range demands {
		if d.formula == nil || d.formula.Has(grid.U) || d.formula.IsConst() && d.holds(d.formula.Value) {
			continue
		}
		for i, value := range model.Plainly(d.formula, points) {
			if !d.holds(value) {
				const text = "it must be %s everywhere, up to the sides, but is not proved so at %s"
				return &grid.Fault{Key: d.key, Message: fmt.Sprintf(text, d.words, signs.Describe(points[i], l.Dim))}
			}
		}
	}
	return nil
}

// samples returns evenly spaced points of a patch, or of a face of it if there is one.
func samples(l *patch.Layout, p *patch.Patch, f *patch.Face) []model.Box {
	points := []model.Box{{}}
	for axis := range l.Dim {
		ends := l.Breaks[axis][p.Segment[axis]:]
		from, to := ends[0].Value, ends[1].Value
		along := []interval.Interval{from, to}
		for i := 1.0; i < sampleSteps; i++ {
			along = append(along, interval.Point(from.Mid()+(to.Mid()-from.Mid())*i/sampleSteps))
		}
		if f != nil && f.Axis == axis {
			along = along[f.End:][:1]
		}
		var more []model.Box
		for _, point := range points {
			for _, point[axis] = range along {
				more = append(more, point)
			}
		}
		points = more
	}
	return points
}
