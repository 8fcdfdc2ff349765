package enclose

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
)

// splineMethod is what a result calls the one method that bounds the equation's solution.
const splineMethod = "splines"

// gridOnlyKeys are those of [solver] that choose among the methods for the finite system.
var gridOnlyKeys = []string{"method", "operator", "jacobian"}

// gridAdvice is the way out of whatever prove = "equation" does not cover.
func gridAdvice(hasPoints bool) string {
	if hasPoints {
		return `choose prove = "grid"`
	}
	return `choose prove = "grid" and give grid.points`
}

// countAxes returns how many grid.domain has, or 0 after a fault.
func (r reader) countAxes(domain spec.Entry) int {
	if domain.Kind == tomldoc.Array && isBarePair(domain) {
		return 1
	}
	return len(r.List(domain, 1, len(axisNames), "a pair such as [0, 1] for each of one to three axes"))
}

// pointsForPictures returns the interior points to save if the job names none, or nil without axes. With the
// sides they make at most about 10,000, at round fractions of each axis, and one of them is the centre.
func pointsForPictures(dim int) []int {
	if dim == 0 {
		return nil
	}
	alongAxis := [...]int{1: 499, 2: 99, 3: 19}
	return slices.Repeat([]int{alongAxis[dim]}, dim)
}

func (r reader) readEquationSolver(s spec.Section) *equationTask {
	t := &equationTask{problem: r.problem, hasPoints: r.axesKey == pointsKey}
	refuse := func(e spec.Entry, what string) {
		r.Fail(e, `%s does not go with prove = "equation"; remove it, or %s`, what, gridAdvice(t.hasPoints))
	}
	r.Job.Method = splineMethod
	r.Job.Mode = spec.Barrier
	for _, key := range gridOnlyKeys {
		if s.Has(key) {
			refuse(s.Get(key), "is for the grid's methods, and")
		}
	}
	if r.Choice(s.Get("mode"), spec.Barrier, spec.BarrierFree) == spec.BarrierFree {
		refuse(s.Get("mode"), spec.BarrierFree)
	}
	if start := s.Get("start"); isFromMultigrid(start) {
		refuse(start, "a start from multigrid")
	} else {
		t.start[0], t.start[1] = r.Ends(start, spec.PlaceName, "a box such as [0, 1]")
	}
	return t
}
