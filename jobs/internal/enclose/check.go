package enclose

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/recheck"
)

var areaPowers = map[grid.Geometry]int{grid.Cartesian: 0, grid.Cylindrical: 1, grid.Spherical: 2}

// statement returns the problem as it was typed.
func (t *gridTask) statement() *recheck.Problem {
	tree := func(key string) *syntax.Tree {
		if trees := t.job.Trees(key); trees != nil {
			return trees[0]
		}
		return nil
	}
	p := &recheck.Problem{
		F: tree("equation.f"), K: tree("equation.k"), Inside: tree("grid.inside"), Outside: tree("boundary.all"),
		Fields: map[string]func([3]int) float64{}, Undecided: kernel.Undecided(t.system),
		Velocity: t.job.Trees("equation.velocity"), AreaPower: areaPowers[t.system.Problem.Geometry],
	}
	for _, name := range t.job.Parameters {
		p.Parameters = append(p.Parameters, recheck.Parameter{Name: name, Values: t.job.Trees("parameters." + name)})
	}
	for name, f := range t.fields {
		p.Fields[name] = func(index [3]int) float64 { return f.At(grid.Point(index)) }
	}
	for axis, a := range t.system.Problem.Axes {
		next := recheck.Axis{Points: a.Points}
		if ends := t.job.Trees("grid.domain"); ends != nil {
			next.Ends = ends[2*axis:][:2]
		}
		for end, side := range a.Sides {
			next.Sides[end] = recheck.Side{
				Value: tree(side.Key), Flux: tree(side.Key + ".flux"),
				Transfer: tree(side.Key + ".transfer"), Ambient: tree(side.Key + ".ambient"),
			}
		}
		p.Axes = append(p.Axes, next)
	}
	t.stateOutputs(p)
	return p
}

// Recheck proves the bounds of a saved result again.
func (t *gridTask) Recheck(dir string, r *result.Result) (*recheck.Failure, error) {
	const bytesPerPoint = 700
	if err := session.RoomToCheck(dir, bytesPerPoint*float64(t.system.Points.Len())); err != nil {
		return nil, err
	}
	if r.Minimum == nil || r.Maximum == nil || r.Mean == nil {
		return nil, store.NoBounds(dir)
	}
	claims := &recheck.Claims{
		Probes: map[int][2]float64{}, MaxWidth: (*float64)(&r.MaxWidth),
		Minimum: ends(*r.Minimum), Maximum: ends(*r.Maximum), Mean: ends(*r.Mean),
	}
	var lowerErr, upperErr error
	claims.Lower, lowerErr = store.ReadArray(filepath.Join(dir, store.LowerFile), t.shape())
	claims.Upper, upperErr = store.ReadArray(filepath.Join(dir, store.UpperFile), t.shape())
	if err := spec.Join(lowerErr, upperErr, t.job.Locate(t.loadFields(t.system.Layers()))); err != nil {
		return nil, err
	}
	if !slices.EqualFunc(r.Points, t.system.Problem.Axes, func(n int, a grid.Axis) bool { return n == a.Points }) {
		return &recheck.Failure{Message: fmt.Sprintf("the result is for %v points, and the job is not", r.Points)}, nil
	}
	for _, probe := range r.Probes {
		at, err := t.offsetOf(dir, "the probe", probe.Index)
		if err != nil {
			return nil, err
		}
		if probe.Point != nil {
			claims.Labels = append(claims.Labels, recheck.Label{Offset: at, Point: probe.Point})
		}
		claimAt(claims.Probes, at, ends(probe.Bounds))
	}
	if err := t.claimOutputs(dir, r, claims); err != nil {
		return nil, err
	}
	return recheck.Grid(t.statement(), claims), nil
}

// claimAt adds bounds at an offset. If a result has two for one point, both must hold.
func claimAt(probes map[int][2]float64, at int, claimed [2]float64) {
	if other, twice := probes[at]; twice {
		claimed = [2]float64{max(claimed[0], other[0]), min(claimed[1], other[1])}
	}
	probes[at] = claimed
}

// offsetOf returns that of a point which the result in a folder names.
func (t *problem) offsetOf(dir, name string, index []int) (int, error) {
	var p grid.Point
	copy(p[:], index)
	if len(index) != t.system.Dim || !t.system.Points.Has(p) {
		message := fmt.Sprintf("%s %v is not on the grid of the job; restore both files", name, index)
		return 0, &spec.Fault{Place: filepath.Join(dir, store.ResultFile), Message: message}
	}
	return t.system.Points.Offset(p), nil
}

func ends(b result.Bounds) [2]float64 { return [2]float64{float64(b.Lower), float64(b.Upper)} }
