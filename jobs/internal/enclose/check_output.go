package enclose

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/recheck"
)

// stateOutputs adds what the table [output] asks for to a problem that has its axes.
func (t *gridTask) stateOutputs(p *recheck.Problem) {
	p.At = slices.Collect(slices.Chunk(t.job.Trees("output.at"), len(p.Axes)))
	p.Integrands = map[string]*syntax.Tree{}
	for _, name := range t.output.integralNames {
		p.Integrands[name] = t.job.Trees("output.integrals." + name)[0]
	}
	for axis, a := range t.system.Problem.Axes {
		slack := max(slackOf(a.From), slackOf(a.To))
		for _, point := range t.output.At {
			slack = max(slack, slackOf(point[axis]))
		}
		p.Axes[axis].Slack = slack
	}
}

// slackOf returns how far a constant may be from the number that its label is rounded from.
func slackOf(constant *expr.Node) float64 {
	if constant.Exact != nil {
		return 0
	}
	return constant.Value.Width()
}

// claimOutputs adds the places, values between points, integrals, fluxes and domain of the result in a folder.
func (t *gridTask) claimOutputs(dir string, r *result.Result, claims *recheck.Claims) (err error) {
	claims.Domain = r.Domain
	claims.Integrals, claims.Fluxes = endsByName(r.Integrals), endsByName(r.Fluxes)
	for _, value := range r.At {
		claims.At = append(claims.At, recheck.Value{Point: value.Point, Bounds: ends(value.Bounds)})
	}
	claimPlace := func(name string, place *result.Place) (*recheck.Place, error) {
		if place == nil {
			return nil, nil
		}
		at, err := t.offsetOf(dir, name, place.Index)
		claims.Labels = append(claims.Labels, recheck.Label{Offset: at, Point: place.Point})
		return &recheck.Place{Offset: at, Proved: place.Proved}, err
	}
	claims.MinimumAt, err = claimPlace("minimum_at", r.MinimumAt)
	if err != nil {
		return err
	}
	claims.MaximumAt, err = claimPlace("maximum_at", r.MaximumAt)
	return err
}

func endsByName(all map[string]result.Bounds) map[string][2]float64 {
	byName := map[string][2]float64{}
	for name, b := range all {
		byName[name] = ends(b)
	}
	return byName
}
