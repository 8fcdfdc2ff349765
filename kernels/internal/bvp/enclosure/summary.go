package enclosure

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/functional"
	"github.com/pincer/pincer/kernels/interval"
)

// Outputs are what is asked of a solution, besides what every Summary has.
type Outputs struct {
	Probes     []grid.Point
	At         [][]*expr.Node // the coordinates of points in the domain, as constants
	Integrands []*expr.Node   // formulas of the problem
}

// A Summary holds bounds on what people report of a solution.
type Summary struct {
	Unknowns int
	Width    float64 // the greatest at an unknown
	Size     float64 // the greatest magnitude of a bound, at any point
	// Minimum and Maximum are over the unknowns. So is the Mean in cartesian geometry; in the others it is ∫u/∫1.
	Minimum, Maximum, Mean interval.Interval
	MinimumAt, MaximumAt   Place
	Fluxes                 functional.Fluxes
	// These follow the Outputs.
	Probes, At []interval.Interval
	Integrals  []functional.Integral
}

// Rows visits, in the order of C arrays, the rank's part of each row of the
// grid, boundary points included. The slices last until the next visit.
func Rows(s *grid.System, b *grid.Bounds, visit func(first grid.Point, lo, hi []float64, unknown []bool) error) error {
	box := s.Cut(s.Points, s.WithSides(b.Own))
	lo, hi, unknown := make([]float64, box[0].Len()), make([]float64, box[0].Len()), make([]bool, box[0].Len())
	for p := range box.Rows {
		b.Read(p, lo, hi)
		b.Unknown(p, unknown)
		if err := visit(p, lo, hi, unknown); err != nil {
			return err
		}
	}
	return nil
}

// Summarise gives all ranks the same summary, whose bits do not depend on how
// the grid is distributed. It reads the bounds once.
func Summarise(c comm.Comm, s *grid.System, b *grid.Bounds, asked Outputs) (summary Summary, err error) {
	region := functional.NewRegion(s, b.Own)
	interpolants, nodes := interpolantsAt(s, asked.At)
	picked := newPicker(slices.Concat(asked.Probes, nodes))
	ledger := region.NewLedger()
	var integrators []*functional.Integrator
	for _, g := range slices.Concat(asked.Integrands, integrandsOfMean(s)) {
		integrators = append(integrators, region.Integrate(g))
	}
	stats := statistics{all: s.Points, minimum: newPeak(), maximum: newPeak()}

	_ = Rows(s, b, func(first grid.Point, lo, hi []float64, unknown []bool) error {
		picked.addRow(first, lo, hi)
		ledger.AddRow(first, lo, hi)
		for _, t := range integrators {
			t.AddRow(first, lo, hi)
		}
		stats.addRow(first, lo, hi, unknown)
		return nil
	})

	if err := stats.finish(c, &summary); err != nil {
		return Summary{}, err
	}
	bounds, err := picked.finish(c)
	if err != nil {
		return Summary{}, err
	}
	summary.Probes, bounds = bounds[:len(asked.Probes)], bounds[len(asked.Probes):]
	for _, t := range interpolants {
		summary.At = append(summary.At, t.Value(bounds[:t.Nodes.Len()]))
		bounds = bounds[t.Nodes.Len():]
	}
	integrals := make([]functional.Integral, len(integrators))
	for i, t := range integrators {
		integrals[i], err = t.Finish(c)
		if err != nil {
			return Summary{}, err
		}
	}
	summary.Integrals = integrals[:len(asked.Integrands)]
	if ofMean := integrals[len(asked.Integrands):]; len(ofMean) > 0 {
		// A mean is no greater than its values, which keeps it finite where ∫u overflows.
		limits := interval.Interval{Lo: -summary.Size, Hi: summary.Size}
		summary.Mean = ofMean[0].Value.Div(ofMean[1].Value).Intersect(limits)
	}
	summary.Fluxes, err = ledger.Finish(c)
	return summary, err
}

// integrandsOfMean returns u and 1, or nothing where the mean is the plain one.
func integrandsOfMean(s *grid.System) []*expr.Node {
	if s.Problem.Geometry == grid.Cartesian {
		return nil
	}
	return []*expr.Node{expr.Variable(grid.U), expr.Int(1)}
}

// interpolantsAt also lists the nodes of each in turn.
func interpolantsAt(s *grid.System, points [][]*expr.Node) (all []functional.Interpolant, nodes []grid.Point) {
	for _, coordinates := range points {
		t := functional.NewInterpolant(s, coordinates)
		all = append(all, t)
		for p := range t.Nodes.Rows {
			for ; p[0] < t.Nodes[0].Hi; p[0]++ {
				nodes = append(nodes, p)
			}
		}
	}
	return all, nodes
}
