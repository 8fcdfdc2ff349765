package jobs

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/recheck"
)

// statement returns the problem as it was typed.
func (e *enclosure) statement(j *Job) *recheck.Problem {
	tree := func(key string) *syntax.Tree {
		if trees := j.trees[key]; trees != nil {
			return trees[0]
		}
		return nil
	}
	p := &recheck.Problem{
		F: tree("equation.f"), K: tree("equation.k"), Inside: tree("grid.inside"), Outside: tree("boundary.all"),
		Fields: map[string]func([3]int) float64{}, Undecided: enclose.Undecided(e.system),
	}
	for _, name := range j.parameters {
		p.Parameters = append(p.Parameters, recheck.Parameter{Name: name, Values: j.trees["parameters."+name]})
	}
	for name, f := range e.fields {
		p.Fields[name] = func(index [3]int) float64 { return f.At(grid.Point(index)) }
	}
	for axis, a := range e.system.Problem.Axes {
		next := recheck.Axis{Points: a.Points}
		if ends := j.trees["grid.domain"]; ends != nil {
			next.Ends = ends[2*axis:][:2]
		}
		for end, side := range a.Sides {
			next.Sides[end] = recheck.Side{
				Value: tree(side.Key), Flux: tree(side.Key + ".flux"), Transfer: tree(side.Key + ".transfer"), Ambient: tree(side.Key + ".ambient"),
			}
		}
		p.Axes = append(p.Axes, next)
	}
	return p
}

// recheck proves the bounds of a saved result again.
func (e *enclosure) recheck(j *Job, dir string, r *Result) (*recheck.Failure, error) {
	const bytesPerPoint = 700
	if err := roomToCheck(dir, bytesPerPoint*float64(e.system.Points.Len())); err != nil {
		return nil, err
	}
	if r.Minimum == nil || r.Maximum == nil || r.Mean == nil {
		return nil, noBounds(dir)
	}
	claims := &recheck.Claims{
		Probes: map[int][2]float64{}, MaxWidth: (*float64)(&r.MaxWidth),
		Minimum: r.Minimum.ends(), Maximum: r.Maximum.ends(), Mean: r.Mean.ends(),
	}
	var lowerErr, upperErr error
	claims.Lower, lowerErr = readArray(filepath.Join(dir, lowerFile), e.shape())
	claims.Upper, upperErr = readArray(filepath.Join(dir, upperFile), e.shape())
	if err := Join(lowerErr, upperErr, j.locate(e.loadFields(e.system.Layers()))); err != nil {
		return nil, err
	}
	if !slices.EqualFunc(r.Points, e.system.Problem.Axes, func(n int, a grid.Axis) bool { return n == a.Points }) {
		return &recheck.Failure{Message: fmt.Sprintf("the result is for %v points, and the job is not", r.Points)}, nil
	}
	for _, probe := range r.Probes {
		var p grid.Point
		if copy(p[:], probe.Index); len(probe.Index) != e.system.Dim || !e.system.Points.Has(p) {
			return nil, &Fault{Place: filepath.Join(dir, resultFile), Message: fmt.Sprintf("the probe %v is not on the grid of the job; restore both files", probe.Index)}
		}
		at, ends := e.system.Points.Offset(p), probe.ends()
		if other, twice := claims.Probes[at]; twice {
			ends = [2]float64{max(ends[0], other[0]), min(ends[1], other[1])}
		}
		claims.Probes[at] = ends
	}
	return recheck.Grid(e.statement(j), claims), nil
}
