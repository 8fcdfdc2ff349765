package minimize

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/hybrid"
)

// The default of solver.max_evaluations is the first, and the second for each variable.
const baseEvaluations, evaluationsPerVariable = 100_000, 1000

// keysOfMethod lists the keys of [solver] that only one method has.
var keysOfMethod = map[string][]string{
	byDirections: {"line_search", "lambda", "h", "p", "shared_curvature", "predictor"},
	byHybrid:     {"accelerate", "step", "rho"},
}

// The words for a directions.Rule and a hybrid.Variant, in the order of their constants.
var (
	rules    = []string{"constant", "step", "decrease", "gradient"}
	variants = []string{"augmented", "fixed-step", "optimal-step"}
)

func (r *reader) readSolver(s, problem spec.Section) {
	methods := []string{byDirections, byHybrid} // the default first
	if problem.Has("constraints") {
		slices.Reverse(methods)
	}
	method := r.Choice(s.Get("method"), methods...)
	r.Job.Method, r.Job.Mode = method, spec.Barrier
	r.ReadGoal(s)
	r.task.maxEvaluations = baseEvaluations + evaluationsPerVariable*len(r.task.start)
	if most, given := r.Whole(s.Get("max_evaluations"), 1, spec.MaxCount); given {
		r.task.maxEvaluations = most
	}
	for _, other := range methods {
		for _, key := range keysOfMethod[other] {
			if method != other && method != "" && s.Has(key) {
				r.Fail(s.Get(key), "is for method = %q; leave it out", other)
			}
		}
	}
	switch {
	case method == byDirections && problem.Has("constraints"):
		r.Fail(s.Get("method"), `"directions" takes no constraints; choose "hybrid"`)
	case method == byHybrid && problem.Has("equations"):
		r.Fail(problem.Get("equations"),
			`equations need method = "directions" and no constraints; or write them as constraints with ==`)
	case method == byDirections:
		r.readDirections(s)
		r.task.directions.Pattern = r.readPattern(problem.Get("bandwidth"))
	case method == byHybrid:
		r.task.hybrid = hybrid.Options{
			Variant:    hybrid.Variant(slices.Index(variants, r.Choice(s.Get("variant"), variants...))),
			Accelerate: r.Flag(s.Get("accelerate"), true),
			Step:       r.Size(s.Get("step"), 0),
			Rho:        r.Size(s.Get("rho"), 0),
		}
	}
}

func (r *reader) readDirections(s spec.Section) {
	o := &r.task.directions
	o.Published = r.Choice(s.Get("variant"), "adaptive", "published") == "published"
	o.Parabola = r.Choice(s.Get("line_search"), "safeguarded", "parabola") == "parabola"
	o.Rule = directions.Rule(slices.Index(rules, r.Choice(s.Get("lambda"), rules...)))
	o.H = r.Size(s.Get("h"), 1)
	o.P = r.Size(s.Get("p"), 0.5)
	o.Shared = r.Flag(s.Get("shared_curvature"), o.Parabola || !o.Published)
	o.Predictor = r.Flag(s.Get("predictor"), false)
	for _, key := range []string{"lambda", "h", "p"} {
		if !o.Published && s.Has(key) {
			r.Fail(s.Get(key), `is for variant = "published"; choose that, or leave this out`)
		}
	}
	if o.P > 1 {
		r.Fail(s.Get("p"), "must be at most 1")
	}
}

// readPattern returns which variables interact: as the job says, as its formulas show, or else all.
func (r *reader) readPattern(bandwidth spec.Entry) directions.Pattern {
	n := len(r.task.start)
	if distance, given := r.Whole(bandwidth, 0, spec.MaxCount); given {
		return directions.Band(n, distance)
	}
	if r.task.formulas != nil && r.Faultless() {
		return directions.FindPattern(n, r.task.interactions())
	}
	return directions.Band(n, n)
}
