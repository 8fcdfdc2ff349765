package enclose

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/partition"
)

// Check looks for a *grid.Fault before any rank is started. It looks at all of a
// small grid, and at layers spread over a large one; the ranks look at the rest.
// load is told which layers of the fields it needs.
func Check(s *grid.System, start [2]*expr.Node, load func(layers partition.Range) error) error {
	const mostPoints, samples = 1 << 17, 5
	all := s.Layers()
	parts := []partition.Range{all}
	if s.Unknowns.Len() > mostPoints {
		parts = nil
		for i := range samples {
			layer := all.Lo + i*(all.Len()-1)/(samples-1)
			parts = append(parts, partition.Range{Lo: layer, Hi: layer + 1})
		}
	}
	for _, layers := range parts {
		if err := load(layers); err != nil {
			return err
		}
		b := slab.New(s, layers, slab.NewRows(s, layers))
		if err := b.Check(start); err != nil {
			return err
		}
		if layers == all && !slices.Contains(b.Free, -1) {
			return errNoUnknowns
		}
	}
	return nil
}

var errNoUnknowns = &grid.Fault{Key: "grid.inside", Message: "holds at no point that could be an unknown; change it or refine the grid"}

// Memory returns about how many bytes all ranks together need for a system.
func Memory(s *grid.System, settings *Settings) float64 {
	perPoint := 40.0 // the guess in two doubles, and the cycle's singles on all levels
	if settings.Relax != nil {
		perPoint = []float64{18, 34, 26}[settings.Relax.Method]
	}
	if !s.Uniform() || s.Inside != nil {
		perPoint += 40 * float64(s.Dim)
	}
	if s.Problem.Ranged {
		perPoint += 24
	}
	perPoint += 24 * float64(len(s.Problem.Fields))
	ring := slab.Window(s, s.Layers())
	row := ring[0].Len()
	if settings.Relax == nil {
		row = 2 * slab.NewRows(s, s.Layers()).Half
	}
	return perPoint * float64(row) * float64(ring[1].Len()) * float64(ring[2].Len())
}
