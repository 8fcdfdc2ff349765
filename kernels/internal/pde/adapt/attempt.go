package adapt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// An attempt is the guess on one mesh, and what is known of the width that it would give.
type attempt struct {
	scheme *collocate.Scheme
	sides  []*side // the lower and the upper, or one for both
	solved bool    // Newton's method has converged
	size   float64 // the greatest |u|

	// needs are what the source of the barrier must be at least, in each cell.
	needs collocate.Sources
	// A source is at least these parts of its equation's entries, and of the terms that cancel in it.
	rounding, differences float64
	// spread is the part of its neighbour's source that a cell has at least.
	spread float64
	// level is a constant that is added to the barrier, by way of its sources.
	level float64
	// undefined marks the cells in which a formula is not proved defined, or is nil if there are none.
	undefined collocate.PerCell

	targets []int     // the points that stand for those of the tolerance
	barrier []float64 // an estimate of U − L at all points, less the gap
	// width is its greatest at the targets, and gap that of the two guesses' difference.
	width, gap float64
	tested     bool
	proved     float64 // the width, if it was tested
}

// A side is the guess for one bound.
type side struct {
	reading collocate.Reading
	guess   spline.Spline
	values  []float64
	state   *collocate.State
	barrier *collocate.Barrier
}

func (a *attempt) lower() *side { return a.sides[0] }

func (a *attempt) upper() *side { return a.sides[len(a.sides)-1] }

// guess solves on a mesh, from the last attempt's guess if there is one.
func (s *search) guess(mesh spline.Mesh, last *attempt) *attempt {
	a := &attempt{scheme: s.equations.On(mesh), solved: true, width: math.Inf(1)}
	a.rounding, a.differences = ofEntries, ofDifferences
	ends := []collocate.Side{collocate.Lower}
	if s.equations.Ranged {
		ends = append(ends, collocate.Upper)
	}
	accuracy := 0.0
	if last != nil {
		accuracy = s.barrierAim(last) * algebraicShare
	}
	for i, end := range ends {
		start := slices.Repeat([]float64{s.limits.starts[s.failures%len(s.limits.starts)]}, mesh.Len())
		switch {
		case last != nil && s.failures%2 == 0: // a coarse mesh's guess may be what misleads
			start = a.scheme.Interpolate(a.scheme.Values(last.scheme, last.sides[i].guess))
		case s.start != nil:
			start = a.scheme.Sample(s.start)
		}
		reading := collocate.Reading{Side: end, Tangents: s.limits.tangents(s.nearEdge), Steep: s.limits.isClamped()}
		one := &side{reading: reading}
		var solved bool
		one.guess, one.state, solved = a.scheme.Solve(start, one.reading, accuracy)
		one.values = a.scheme.Values(a.scheme, one.guess)
		a.sides, a.solved = append(a.sides, one), a.solved && solved
		a.size = max(a.size, floats.Norm(one.values, math.Inf(1)))
	}
	return a
}

// certificate returns the guesses, with the values of a barrier taken off the first and added to the last.
func (s *search) certificate(a *attempt, barriers [][]float64) *spline.Certificate {
	c := &spline.Certificate{
		Mesh: a.scheme.Mesh, Lower: a.lower().guess, Upper: a.upper().guess, Clamp: s.limits.clamp, Range: s.limits.constant,
	}
	if barriers != nil {
		c.Lower.Tail = floats.SubTo(make([]float64, c.Mesh.Len()), c.Lower.Tail, barriers[0])
		c.Upper.Tail = floats.AddTo(make([]float64, c.Mesh.Len()), c.Upper.Tail, barriers[len(barriers)-1])
	}
	return c
}

// measure bounds the guesses' residuals, and estimates the width.
func (s *search) measure(a *attempt) error {
	shortfall, err := s.judge.Measure(s.certificate(a, nil))
	if err != nil {
		return err
	}
	corners := a.lower().state.Corners(s.refusals > 0)
	a.spread = leanSpread
	if len(corners) > 0 || s.refusals > 0 {
		a.spread = safeSpread
	}
	for _, one := range a.sides {
		one.barrier = one.state.Barrier(corners, s.cautiousSlope(a, one))
		if one.barrier == nil {
			a.solved = false
			return nil
		}
	}
	a.needs.Cells = collocate.PerCell(shortfall)
	a.undefined = takeUndefined(a.needs.Cells)
	a.needs.Corners = absorb(a.lower().barrier, a.needs.Cells)
	for _, needs := range append(a.needs.Cells, a.needs.Corners) {
		floats.Scale(safety, needs)
		floats.AddConst(leastSource, needs)
	}
	a.targets = s.targets(a.scheme)
	a.estimate(a.sources())
	return nil
}

// takeUndefined returns a mark for each infinite shortfall, and puts 0 in its place. It returns nil for none.
func takeUndefined(shortfall collocate.PerCell) (marks collocate.PerCell) {
	isInfinite := func(x float64) bool { return math.IsInf(x, 1) }
	if !slices.ContainsFunc(shortfall, func(piece []float64) bool { return slices.ContainsFunc(piece, isInfinite) }) {
		return nil
	}
	for _, piece := range shortfall {
		marked := make([]float64, len(piece))
		for cell := range piece {
			if isInfinite(piece[cell]) {
				marked[cell], piece[cell] = 1, 0
			}
		}
		marks = append(marks, marked)
	}
	return marks
}

func (a *attempt) estimate(sources collocate.Sources) {
	a.barrier = make([]float64, a.scheme.Mesh.Len())
	for _, one := range a.sides {
		floats.AddScaled(a.barrier, 2/float64(len(a.sides)), one.barrier.Estimate(sources))
	}
	a.width, a.gap = 0, 0
	for _, row := range a.targets {
		a.width = max(a.width, math.Abs(a.barrier[row]))
		a.gap = max(a.gap, a.upper().values[row]-a.lower().values[row])
	}
}

// cautiousSlope returns nil, unless the guess comes near an end of the clamp. There f is steep on one side and flat on
// the other, so the barrier relies only on the least positive slope. That and the slopes of fluxes fade towards the end.
func (s *search) cautiousSlope(a *attempt, one *side) collocate.Slope {
	const near = 0.01 // of the solution's size
	distance := func(u float64) float64 { return max(min(u-s.limits.clamp.Lo, s.limits.clamp.Hi-u), 0) }
	if !slices.ContainsFunc(one.values, func(u float64) bool { return distance(u) <= near*a.size }) {
		return nil
	}
	least := one.state.LeastPositiveSlope()
	return func(u, slope float64, onFace bool) float64 {
		if slope <= 0 {
			return slope
		}
		if !onFace {
			slope = least
		}
		return slope * distance(u) / (distance(u) + near*a.size + leastSource)
	}
}

// widths returns how much of the width each cell causes, up to a factor.
//
// What counts is the width at the targets, most at the widest, and a little that on the patches' centre lines.
// Without those, a layer downstream of the targets would stay unresolved and spoil the guess everywhere.
func (a *attempt) widths() collocate.Sources {
	const (
		emphasis   = 4 // the power of its width by which a target counts
		linesShare = 0.1
	)
	if a.undefined != nil {
		return collocate.Sources{Cells: a.undefined}
	}
	weights, total := make([]float64, len(a.barrier)), 0.0
	for _, row := range a.targets {
		weights[row] = math.Pow(a.barrier[row]/a.width, emphasis)
		total += weights[row]
	}
	lines := a.scheme.CentreLines()
	for _, row := range lines {
		weights[row] += linesShare * total / float64(len(lines))
	}
	widths := a.lower().barrier.Influence(weights)
	for piece := range widths.Cells {
		floats.Mul(widths.Cells[piece], a.needs.Cells[piece])
	}
	floats.Mul(widths.Corners, a.needs.Corners)
	return widths
}

// profiles returns the widths by axis.
func (a *attempt) profiles() *profiles {
	l := a.scheme.Layout
	all := newProfiles(l, a.scheme.Mesh, a.lower().state.Layers())
	widths, errors := a.widths(), a.scheme.Errors(a.lower().guess, a.lower().reading)
	sources := a.needs.Cells
	if a.undefined != nil {
		sources = a.undefined
	}
	for piece, p := range l.Patches {
		all.add(p, -1, a.scheme.Cells(piece), widths.Cells[piece], sources[piece], errors[piece])
	}
	for i, f := range l.Faces {
		piece, own := len(l.Patches)+i, slices.Index(l.Patches, f.Patch)
		along := make([][]float64, l.Dim)
		a.lower().barrier.EachAlong(piece, func(_, patch, inside int, _ float64) {
			for axis := 0; axis < l.Dim && patch == own; axis++ {
				along[axis] = append(along[axis], errors[patch][axis][inside])
			}
		})
		all.add(f.Patch, f.Axis, a.scheme.Cells(piece), widths.Cells[piece], sources[piece], along)
	}
	for i, width := range widths.Corners {
		all.addCorner(a.lower().barrier.Corners[i], width)
	}
	return all
}
