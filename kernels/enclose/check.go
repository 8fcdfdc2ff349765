package enclose

import (
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reason"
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
		b := slab.New(s, layers, layout.NewRows(s, layers))
		if err := b.Check(start); err != nil {
			return err
		}
		if layers == all && !slices.Contains(b.UnknownMask, -1) {
			return &grid.Fault{Key: "grid.inside", Message: reason.NoUnknowns}
		}
	}
	return nil
}

// The bytes that each point takes besides its method's own.
const (
	bytesPerWeight = 40 // for each axis, unless the weights are constant and there is no shape
	bytesPerRange  = 24 // a second guess
	bytesPerField  = 24
	bytesPerFlow   = 16 // for each axis, if the weights are not symmetric or depend on u
)

// Memory returns about how many bytes all ranks together need for a system. Multigrid's
// safeguarded method, which is seldom needed and cannot be foreseen, takes more.
func Memory(s *grid.System, settings *Settings) float64 {
	method := settings.method()
	perPoint := method.bytesPerPoint + bytesPerField*float64(len(s.Problem.Fields))
	if !s.Facts.Constant || s.Inside != nil {
		perPoint += bytesPerWeight * float64(s.Dim)
	}
	if !s.Facts.Symmetric || s.Facts.Quasilinear {
		perPoint += bytesPerFlow * float64(s.Dim)
	}
	if s.Problem.Ranged {
		perPoint += bytesPerRange
	}
	window := layout.Window(s, s.Layers())
	return perPoint * float64(method.rowLength(s)) * float64(window[1].Len()) * float64(window[2].Len())
}
