package minimize

import (
	"maps"
	"math"
	"slices"

	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
)

// The limits of a problem.
const (
	maxVariables   = 100_000
	maxConstraints = 10_000
)

// A reader fills in a task. Its formulas are in doubles, not in intervals.
type reader struct {
	*spec.Reader
	task    *task
	builder *float.Builder
	scope   float.Scope
}

func read(common *spec.Reader, top spec.Section) session.Task {
	r := &reader{Reader: common, task: &task{job: common.Job}}
	r.scope = float.Scope{Names: map[string]float.Term{}, Arrays: map[string][]float.Term{}}
	r.builder, _ = float.NewBuilder(0)
	r.readParameters(top)
	problem := top.Table("problem")
	r.task.start = r.readStart(problem)
	if r.task.start != nil {
		r.readObjective(problem)
	}
	r.readSolver(top.Table("solver"), problem)
	return r.task
}

// readParameters gives each the nearest double.
func (r *reader) readParameters(top spec.Section) {
	r.ReadParameters(top)
	for _, n := range r.Names() {
		value := 1.0 // after a fault
		switch {
		case n.Kind == spec.RangeName:
			r.Fail(top.Get("parameters"), "%s is a range, and a minimiser needs a single value", n.Text)
		case n.Value != nil && n.Value.Exact != nil:
			value, _ = n.Value.Exact.Float64()
		case n.Value != nil:
			value = n.Value.Value.Mid()
		}
		r.scope.Names[n.Text] = float.Constant(value)
	}
}

// tree parses a formula in the names of the scope, or returns nil.
func (r *reader) tree(e spec.Entry, form syntax.Form) *syntax.Tree {
	text, ok := r.FormulaText(e)
	if !ok {
		return nil
	}
	var names []string
	for _, name := range syntax.Names(text) {
		if _, known := r.scope.Names[name]; known {
			names = append(names, name)
		}
		r.Use(name)
	}
	scope := syntax.Scope{Names: names, Arrays: slices.Sorted(maps.Keys(r.scope.Arrays)), Sums: true}
	tree, err := syntax.Parse(text, scope, form)
	if err != nil { // with all names, it can suggest one
		scope.Names = slices.Sorted(maps.Keys(r.scope.Names))
		_, err = syntax.Parse(text, scope, form)
		r.Fail(e, "%v", err)
	}
	return tree
}

// build reports whether there is a tree, and no fault in writing it out.
func (r *reader) build(e spec.Entry, tree *syntax.Tree) (float.Term, bool) {
	if tree == nil {
		return float.Term{}, false
	}
	term := r.builder.Build(tree, r.scope)
	err := r.builder.Err()
	if err != nil {
		r.Fail(e, "%v", err)
	}
	return term, err == nil
}

func (r *reader) number(e spec.Entry, tree *syntax.Tree) (float64, bool) {
	term, ok := r.build(e, tree)
	value, _ := term.IsConstant()
	if ok && math.IsNaN(value-value) {
		r.Fail(e, "%.60s is not defined, or too large for a double", e.Inline())
		return 0, false
	}
	return value, ok
}

// term reads a formula whose value is a number.
func (r *reader) term(e spec.Entry) (float.Term, bool) { return r.build(e, r.tree(e, syntax.Value)) }

// forEachIndex parses a formula in i, and visits it for i = 1 to n until that reports a fault.
func (r *reader) forEachIndex(e spec.Entry, n int, visit func(*syntax.Tree) bool) {
	r.scope.Names["i"] = float.Constant(0)
	tree := r.tree(e, syntax.Value)
	for i := 1; i <= n; i++ {
		r.scope.Names["i"] = float.Constant(float64(i))
		if !visit(tree) {
			return
		}
	}
}

// readStart takes a list, or with n one formula in i.
func (r *reader) readStart(s spec.Section) (start []float64) {
	e := s.Need("start", "start = [-1.2, 1]")
	n, hasCount := r.Whole(s.Get("n"), 1, maxVariables)
	switch {
	case !e.Present():
	case e.Kind != tomldoc.Array && hasCount:
		r.scope.Names["n"] = float.Constant(float64(n))
		r.forEachIndex(e, n, func(tree *syntax.Tree) bool {
			value, ok := r.number(e, tree)
			start = append(start, value)
			return ok
		})
		delete(r.scope.Names, "i")
	default:
		for _, item := range r.List(e, 1, maxVariables,
			`a list such as [-1.2, 1], or with n = 100 a number or a formula in i`) {
			value, _ := r.number(item, r.tree(item, syntax.Value))
			start = append(start, value)
		}
		if hasCount && start != nil && len(start) != n {
			r.Fail(s.Get("n"), "is %d, but start has %d numbers; leave it out", n, len(start))
		}
	}
	if _, isParameter := r.scope.Names["n"]; !isParameter {
		r.scope.Names["n"] = float.Constant(float64(len(start)))
	}
	return start
}

// readNames gives the variables their names, besides x[1] and so on.
func (r *reader) readNames(e spec.Entry, variables []float.Term) {
	r.scope.Arrays["x"] = variables
	for i, item := range r.List(e, len(variables), len(variables), `a name for each number of start, such as ["a", "b"]`) {
		name := item.Text
		_, inScope := r.scope.Names[name]
		taken := inScope && name != "n" || syntax.IsReserved(name) || slices.Contains(r.task.labels, name)
		if item.Kind != tomldoc.String || !syntax.IsName(name) || taken {
			r.Fail(item, "%.60s cannot be a variable's name; use letters, digits and _, and no name that is in use",
				item.Inline())
		}
		r.scope.Names[name] = variables[i]
		r.task.labels = append(r.task.labels, name)
	}
}
