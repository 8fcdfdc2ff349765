package adapt

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// A corner's source does its work only in cells that are far shorter than the patches, however small the residual.
// So each attempt without a proof shortens them by this factor, and those at blunt ends, where w may have a layer.
const cornerStep = 0.01

// The first guess takes f as it is up to this part of the scale from an end of the clamp.
const firstNearEdge = 1e-4

// affordable returns how many coefficients the time that is left allows, by what the last mesh took. A test cannot be
// cut short, so one on too fine a mesh would end long after the limit.
func (s *search) affordable(last int, took time.Duration) int {
	const reserve = 3 // the cost of a mesh with its test, over that without
	if s.Goal.MaxTime == 0 {
		return s.budget
	}
	growth := (s.Goal.MaxTime - s.Clock()).Seconds() / (reserve * took.Seconds())
	if !(growth > 1) {
		return last
	}
	return int(min(growth*float64(last), float64(s.budget)))
}

func (s *search) nextMesh(a *attempt, budget int) (m spline.Mesh, limited bool) {
	if !a.solved && s.failures < len(s.limits.starts) && s.start == nil && s.best() == nil {
		return a.scheme.Mesh, false
	}
	if !a.solved {
		return uniformProfiles(a).refined(0, budget)
	}
	part := 0.0
	if a.undefined == nil {
		aim := min(s.barrierAim(a), a.width) * undershoot * math.Pow(zeal, float64(min(s.stagnant, mostSetbacks)))
		part = min(max(aim, leastAim*a.size)/a.width, undershoot)
		// The tangent's error is a residual of √ε or more, over a length that shrinks with ε.
		size := max(a.size, leastSize)
		wanted := size * algebraicShare * math.Pow(max(part, mostGain)*a.width/size, 1.5)
		s.nearEdge = max(min(wanted, s.nearEdge), s.nearEdge*mostGain)
		s.nearEdge = min(s.nearEdge, firstNearEdge*size) // the limits may be far above the solution
	}
	all := a.profiles()
	all.blunt = s.bluntEnds(len(all.ties) > 0)
	if s.refusals > 0 {
		all.limitEnds(slices.Concat(all.ties...), math.Pow(cornerStep, float64(1+s.refusals)))
		all.limitEnds(all.blunt, math.Pow(cornerStep, float64(s.refusals)))
	}
	return all.refined(part, budget)
}

// bluntEnds returns some of those at which a condition gives the slope: the axis, and the Neumann and Robin sides that
// are met by the edge of a shape with corners. After an attempt without a proof it returns all.
func (s *search) bluntEnds(hasCorners bool) (ends []tip) {
	l := s.Layout
	if slices.ContainsFunc(l.Patches, l.TouchesAxis) {
		ends = []tip{{}}
	}
	for _, f := range l.Faces {
		meets := func(g *patch.Face) bool {
			return g.Patch == f.Patch && g.Axis != f.Axis && g.Value != nil && g.Side == patch.Shape
		}
		if f.Inflow != nil && (s.refusals > 0 || hasCorners && slices.ContainsFunc(l.Faces, meets)) {
			ends = append(ends, tip{f.Axis, f.Patch.Segment[f.Axis], f.End})
		}
	}
	return ends
}

// uniformProfiles are those of an attempt of which nothing is known.
func uniformProfiles(a *attempt) *profiles {
	all := newProfiles(a.scheme.Layout, a.scheme.Mesh, a.lower().state.Layers())
	for _, p := range slices.Concat(all.axes...) {
		p.tips = [2]float64{1, 1}
		floats.AddConst(1/float64(len(p.cells)), p.cells)
	}
	return all
}
