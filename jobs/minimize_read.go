package jobs

import (
	"maps"
	"math"
	"slices"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/hybrid"
)

var minimizeKeys = map[string][]string{
	"problem": {
		"start", "names", "n", "objective", "residual", "data", "sheet", "missing", "equations", "constraints", "bandwidth",
		"command", "persistent", "timeout", "directory", "files",
	},
	"solver": {
		"method", "variant", "tolerance", "max_iterations", "max_evaluations", "max_seconds",
		"line_search", "lambda", "h", "p", "shared_curvature", "predictor", "accelerate", "step", "rho",
	},
	"parameters": nil,
}

// The limits of a problem.
const (
	maxVariables   = 100_000
	maxConstraints = 10_000
)

// A minimizeReader reads the tables of a job of the kind "minimize".
type minimizeReader struct {
	*reader
	*minimisation
	builder *float.Builder
	scope   float.Scope
}

func readMinimize(common *reader, top section) {
	r := &minimizeReader{reader: common, minimisation: new(minimisation), scope: float.Scope{Names: map[string]float.Term{}, Arrays: map[string][]float.Term{}}}
	r.task, r.mode = r.minimisation, "barrier"
	r.builder, _ = float.NewBuilder(0)
	r.readParameters(entry{top.get("parameters").Value, "parameters"})
	for _, n := range r.names {
		if r.scope.Names[n.text] = float.Constant(1); n.kind == rangeName {
			r.fail(top.get("parameters"), "%s is a range, and a minimiser needs a single value", n.text)
		} else if n.value != nil {
			r.scope.Names[n.text] = float.Constant(n.value.Value.Mid())
			if n.value.Exact != nil {
				nearest, _ := n.value.Exact.Float64()
				r.scope.Names[n.text] = float.Constant(nearest)
			}
		}
	}
	problem := top.table("problem")
	if r.readStart(problem); r.start != nil {
		r.readObjective(problem)
	}
	r.readSolver(top.table("solver"), problem)
}

// tree parses a formula in the names of the scope, or returns nil.
func (r *minimizeReader) tree(e entry, form syntax.Form) *syntax.Tree {
	text, ok := r.formulaText(e)
	if !ok {
		return nil
	}
	var names []string
	for _, name := range syntax.Names(text) {
		if _, known := r.scope.Names[name]; known {
			names = append(names, name)
		}
		r.used[name] = true
	}
	scope := syntax.Scope{Names: names, Arrays: slices.Sorted(maps.Keys(r.scope.Arrays)), Sums: true}
	tree, err := syntax.Parse(text, scope, form)
	if err != nil { // with all names, it can suggest one
		scope.Names = slices.Sorted(maps.Keys(r.scope.Names))
		_, err = syntax.Parse(text, scope, form)
		r.fail(e, "%v", err)
	}
	return tree
}

// build reports whether there is a tree, and no fault in writing it out.
func (r *minimizeReader) build(e entry, tree *syntax.Tree) (float.Term, bool) {
	if tree == nil {
		return float.Term{}, false
	}
	term := r.builder.Build(tree, r.scope)
	err := r.builder.Err()
	if err != nil {
		r.fail(e, "%v", err)
	}
	return term, err == nil
}

func (r *minimizeReader) number(e entry, tree *syntax.Tree) (float64, bool) {
	term, ok := r.build(e, tree)
	value, _ := term.IsConstant()
	if ok && math.IsNaN(value-value) {
		r.fail(e, "%.60s is not defined, or too large for a double", e.Inline())
		return 0, false
	}
	return value, ok
}

// readStart takes a list, or with n one formula in i.
func (r *minimizeReader) readStart(s section) {
	e := s.need("start", "start = [-1.2, 1]")
	n, counted := r.whole(s.get("n"), 1, maxVariables)
	var start []float64
	switch {
	case !e.ok():
	case e.Kind != tomldoc.Array && counted:
		r.scope.Names["n"], r.scope.Names["i"] = float.Constant(float64(n)), float.Constant(0)
		for i, tree, ok := 1, r.tree(e, syntax.Value), true; i <= n && ok; i++ {
			r.scope.Names["i"], start = float.Constant(float64(i)), append(start, 0)
			start[i-1], ok = r.number(e, tree)
		}
		delete(r.scope.Names, "i")
	default:
		for _, item := range r.list(e, 1, maxVariables, `a list such as [-1.2, 1], or with n = 100 a number or a formula in i`) {
			value, _ := r.number(item, r.tree(item, syntax.Value))
			start = append(start, value)
		}
	}
	if counted && len(start) != n && start != nil && e.Kind == tomldoc.Array {
		r.fail(s.get("n"), "is %d, but start has %d numbers; leave it out", n, len(start))
	}
	if _, isParameter := r.scope.Names["n"]; !isParameter {
		r.scope.Names["n"] = float.Constant(float64(len(start)))
	}
	r.start = start
}

// readNames gives the variables their names, besides x[1] and so on.
func (r *minimizeReader) readNames(e entry, variables []float.Term) {
	r.scope.Arrays["x"] = variables
	for i, item := range r.list(e, len(variables), len(variables), `a name for each number of start, such as ["a", "b"]`) {
		_, taken := r.scope.Names[item.Text]
		if item.Kind != tomldoc.String || !syntax.IsName(item.Text) || syntax.IsReserved(item.Text) || taken && item.Text != "n" || slices.Contains(r.labels, item.Text) {
			r.fail(item, "%.60s cannot be a variable's name; use letters, digits and _, and no name that is in use", item.Inline())
		}
		r.scope.Names[item.Text], r.labels = variables[i], append(r.labels, item.Text)
	}
}

func (r *minimizeReader) readSolver(s, problem section) {
	methods := []string{"directions", "hybrid"}
	if problem.get("constraints").ok() {
		slices.Reverse(methods)
	}
	r.method = r.choice(s.get("method"), methods...)
	r.readGoal(s)
	var limited bool
	if r.budget, limited = r.whole(s.get("max_evaluations"), 1, 1<<53); !limited {
		r.budget = 100_000 + 1000*len(r.start)
	}
	keys := map[string][]string{"directions": {"line_search", "lambda", "h", "p", "shared_curvature", "predictor"}, "hybrid": {"accelerate", "step", "rho"}}
	for _, method := range methods {
		for _, key := range keys[method] {
			if r.method != method && r.method != "" && s.get(key).ok() {
				r.fail(s.get(key), "is for method = %q; leave it out", method)
			}
		}
	}
	switch {
	case r.method == "directions" && problem.get("constraints").ok():
		r.fail(s.get("method"), `"directions" takes no constraints; choose "hybrid"`)
	case r.method == "hybrid" && problem.get("equations").ok():
		r.fail(problem.get("equations"), `equations need method = "directions" and no constraints; or write them as constraints with ==`)
	case r.method == "directions":
		r.readDirections(s, problem.get("bandwidth"))
	case r.method == "hybrid":
		variants := []string{"augmented", "fixed-step", "optimal-step"}
		r.hybrid = hybrid.Options{
			Variant:    hybrid.Variant(slices.Index(variants, r.choice(s.get("variant"), variants...))),
			Accelerate: r.flag(s.get("accelerate"), true), Step: r.size(s.get("step"), 0), Rho: r.size(s.get("rho"), 0),
		}
	}
}

func (r *minimizeReader) readDirections(s section, bandwidth entry) {
	o, rules := &r.directions, []string{"constant", "step", "decrease", "gradient"}
	o.Published = r.choice(s.get("variant"), "adaptive", "published") == "published"
	o.Parabola = r.choice(s.get("line_search"), "safeguarded", "parabola") == "parabola"
	o.Rule = directions.Rule(slices.Index(rules, r.choice(s.get("lambda"), rules...)))
	o.H, o.P = r.size(s.get("h"), 1), r.size(s.get("p"), 0.5)
	o.Shared, o.Predictor = r.flag(s.get("shared_curvature"), o.Parabola || !o.Published), r.flag(s.get("predictor"), false)
	for _, key := range []string{"lambda", "h", "p"} {
		if !o.Published && s.get(key).ok() {
			r.fail(s.get(key), `is for variant = "published"; choose that, or leave this out`)
		}
	}
	if o.P > 1 {
		r.fail(s.get("p"), "must be at most 1")
	}
	n := len(r.start)
	if distance, ok := r.whole(bandwidth, 0, 1<<53); ok {
		o.Pattern = directions.Band(n, distance)
	} else if r.groups != nil && len(r.faults) == 0 {
		o.Pattern = directions.FindPattern(n, r.groups())
	} else {
		o.Pattern = directions.Band(n, n)
	}
}
