package multigrid

import (
	"errors"
	"math"
	"slices"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/until"
)

// A seed fills in a first guess, and reports whether it has one.
type seed func(it *iterate) (ok bool, err error)

// approach takes Newton steps from one first guess after another, until they
// shrink to the given share of u at a solution that looks stable.
func (s *solver) approach(e end, near *grid.Bounds, share float64) (it *iterate, err error) {
	seeds := s.plainSeeds()
	if s.Unknowns.Len() > coarseLimit { // a coarser grid has tried them all
		seeds = seeds[:1]
	}
	seeds = append([]seed{s.fromCoarser}, seeds...)
	if near != nil {
		seeds = append([]seed{s.fromBounds(near)}, seeds...)
	}
	var fallback *iterate
	for _, fill := range seeds {
		it = &iterate{end: e, conjugate: true}
		if ok, err := fill(it); err != nil {
			return it, err
		} else if !ok {
			continue
		}
		stable, err := s.settle(it, share)
		if stable || err != nil || s.halted != until.Running {
			return it, err
		}
		if fallback == nil || fallback.lost {
			fallback = it
		}
	}
	return fallback, nil
}

// settle runs Newton's method from a fresh guess.
func (s *solver) settle(it *iterate, share float64) (stable bool, err error) {
	if err := s.setGiven(it); err != nil {
		return false, err
	}
	it.lost = math.IsInf(it.residual, 1)
	for it.step > share*it.size && it.residual > 0 && !it.exhausted && !it.lost && s.halted == until.Running {
		if err := s.advance(it, 0); err != nil {
			return false, err
		}
		if s.goal.Report(s.cycles, it.step); !s.curved && share == settled { // the first Jacobian is final
			break
		}
	}
	if stable = !it.lost; stable && s.linearised != it {
		stable, err = s.linearise(it)
	}
	return stable, err
}

// plainSeeds returns the guesses that need no other solution: the middle and
// the ends of the start box, or else the middle of the boundary values, 0 and 1.
func (s *solver) plainSeeds() []seed {
	of := func(n *expr.Node) seed {
		return func(it *iterate) (bool, error) {
			it.Hi = vector.Make[float64](s.Len())
			s.Sample(s.Indexed(n), func(first int, values vector.Span) {
				for lane, free := range s.Free[first : first+values.Len()] {
					if free != 0 {
						it.Hi[first+lane] = values.Lo()[lane]
					}
				}
			})
			return true, nil
		}
	}
	if lo, hi := s.goal.Start[0], s.goal.Start[1]; lo != nil {
		return []seed{of(expr.Add(expr.Div(lo, expr.Int(2)), expr.Div(hi, expr.Int(2)))), of(lo), of(hi)}
	}
	return []seed{func(it *iterate) (bool, error) {
		given, err := s.GivenRange(s.c)
		if err != nil {
			return false, err
		}
		return of(expr.Number(given.Mid()))(it)
	}, of(expr.Int(0)), of(expr.Int(1))}
}

func (s *solver) fromBounds(near *grid.Bounds) seed {
	return func(it *iterate) (bool, error) {
		x := vector.NewSpan(s.Len())
		s.Load(x, near)
		for at := range x.Lo() {
			x.Lo()[at] = it.end.of(x.At(at))
		}
		it.Hi = x.Lo()
		return true, nil
	}
}

// coarseLimit is the most unknowns of a grid that every rank solves for itself,
// to start from. Grids up to leastCoarsened start from a plain seed.
const (
	coarseLimit    = 1 << 16
	leastCoarsened = 400
)

// coarser returns the same problem on fewer points, or nil.
func (s *solver) coarser() *grid.System {
	if s.Unknowns.Len() <= leastCoarsened || len(s.Problem.Fields) > 0 {
		return nil
	}
	p := *s.Problem
	p.Axes = slices.Clone(p.Axes)
	for factor := 4; ; factor *= 2 {
		const fewest = 5
		points := 1
		for axis, a := range s.Problem.Axes {
			p.Axes[axis].Points = min(a.Points, max((a.Points+1)/factor-1, fewest))
			points *= p.Axes[axis].Points
		}
		if points <= min(coarseLimit, s.Unknowns.Len()/3) || points <= fewest*fewest*fewest {
			if points == s.Problem.Interior() {
				return nil
			}
			return grid.Discretise(&p)
		}
	}
}

func (s *solver) fromCoarser(it *iterate) (bool, error) {
	system := s.coarser()
	if system == nil {
		return false, nil
	}
	coarse, err := newSolver(locallink.Alone(), system, &grid.Goal{Start: s.goal.Start})
	var solved *iterate
	if err == nil {
		solved, err = coarse.approach(it.end, nil, 1e-5)
	}
	// Its points are not ours, so its faults need not be either.
	if _, isFault := errors.AsType[*grid.Fault](err); isFault || err == nil && solved.lost {
		return false, nil
	}
	if err == nil {
		it.Hi, it.conjugate = s.interpolate(coarse, solved.Hi), !s.simple && s.Dim > 1
	}
	return true, err
}

// interpolate carries a function from a coarser grid over to the slab. Straight
// lines keep it within its range, and so within the domain of f.
func (s *solver) interpolate(coarse *solver, from []float64) []float64 {
	// place returns the coarse index at or before a fine one, and the way from there to the next.
	place := func(axis, index int) (int, float64) {
		if axis >= s.Dim {
			return 0, 0
		}
		n, m := s.Points[axis].Hi-1, coarse.Points[axis].Hi-1
		before := min(index*m/n, m-1)
		return before, float64(index*m-before*n) / float64(n)
	}
	box, size := s.Grid(), 2*s.Rows.Half
	to, line := vector.Make[float64](s.Len()), make([]float64, coarse.Points[0].Hi)
	stretch := func(fine []float64, i, before int, way float64) {
		at := box[0].Lo + i - s.Window[0].Lo
		fine[at&1*s.Rows.Half+at>>1] = line[before] + float64(way*(line[before+1]-line[before]))
	}
	if s.Dim == 1 { // tables for its one row would take more memory than the result
		slab.Gather(coarse.Slab, from, grid.Point{}, line)
		for p := range box.Rows {
			for i, fine := 0, to[s.Position(grid.Point{s.Window[0].Lo, p[1], p[2]}):]; i < box[0].Len(); i++ {
				before, way := place(0, box[0].Lo+i)
				stretch(fine, i, before, way)
			}
		}
		return to
	}
	befores, ways := make([]int, box[0].Len()), make([]float64, box[0].Len())
	for i := range befores {
		befores[i], ways[i] = place(0, box[0].Lo+i)
	}
	// The coarse rows of two layers at a time, at the fine points along x.
	type stretched struct {
		layer  int
		values []float64
	}
	rows := make([]stretched, 2*coarse.Points[1].Hi)
	row := func(j, k int) []float64 {
		j, k = min(j, coarse.Points[1].Hi-1), min(k, coarse.Points[2].Hi-1)
		slot, layer := &rows[2*j+k&1], k
		if s.Dim < 3 {
			slot, layer = &rows[j&1], j
		}
		if slot.values == nil {
			*slot = stretched{-1, vector.Make[float64](size)}
		}
		if fine := slot.values; slot.layer != layer {
			slot.layer = layer
			slab.Gather(coarse.Slab, from, grid.Point{0, j, k}, line)
			for i, before := range befores {
				stretch(fine, i, before, ways[i])
			}
		}
		return slot.values
	}
	above := make([]float64, size)
	for p := range box.Rows {
		j, wayJ := place(1, p[1])
		k, wayK := place(2, p[2])
		dst := to[s.Position(grid.Point{s.Window[0].Lo, p[1], p[2]}):][:size]
		if approx.Blend(dst, row(j, k), row(j+1, k), wayJ); s.Dim == 3 {
			approx.Blend(above, row(j, k+1), row(j+1, k+1), wayJ)
			approx.Blend(dst, dst, above, wayK)
		}
	}
	return to
}
