package equation

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/quantity"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

const notUnique = "a second solution between the bounds is not ruled out"

// conclude puts all that follows from the best proof in an outcome.
func (t *team) conclude(o *Outcome) error {
	uniqueness, err := t.best.Unique(t.comm)
	if err != nil {
		return err
	}
	o.Exists, o.Unique, o.UniqueEverywhere = true, uniqueness.Between, uniqueness.Everywhere
	if !o.Unique && o.Reason == "" {
		o.Reason = notUnique
	}
	o.Certificate, o.Lines = t.best.Certificate(), lines(t.best.Cover())
	if t.saved == nil {
		t.saved = newSlab(t.comm, t.request.System, t.best)
	}
	o.Bounds = &grid.Bounds{Own: t.saved.own, Read: t.saved.read, Unknown: t.saved.unknown}
	return t.summarise(&o.Summary)
}

func (t *team) summarise(s *Summary) (err error) {
	s.Width = t.width
	s.Minimum, s.Maximum = quantity.Extremes(t.best)
	for _, point := range t.request.At {
		s.At = append(s.At, valueAt(t.best, point))
	}
	s.Probes, err = t.saved.probes(t.comm, t.request.Probes)
	if err != nil {
		return err
	}
	integrator := quantity.NewIntegrator(t.comm, t.best)
	for i := range t.request.Integrands {
		integral, err := integrator.Integral(i)
		if err != nil {
			return err
		}
		s.Integrals = append(s.Integrals, integral)
	}
	s.Mean, err = integrator.Mean()
	if err != nil {
		return err
	}
	s.Fluxes, err = integrator.Fluxes()
	return err
}

// lines returns the coordinates of a mesh's, to nearest.
func lines(c *spline.Cover) [][]float64 {
	all := make([][]float64, len(c.Mesh))
	for axis, segments := range c.Mesh {
		breaks := c.Layout.Breaks[axis]
		for segment, knots := range segments {
			from, to := breaks[segment].Value.Mid(), breaks[segment+1].Value.Mid()
			for _, t := range knots[:len(knots)-1] {
				all[axis] = append(all[axis], from+(to-from)*t)
			}
		}
		all[axis] = append(all[axis], breaks[len(segments)].Value.Mid())
	}
	return all
}
