package minimize

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
)

// goesWith lists the keys of [problem] that only one form of objective has.
var goesWith = map[string]string{
	"data": "residual", "sheet": "residual", "missing": "residual",
	"persistent": "command", "timeout": "command", "directory": "command", "files": "command",
}

// readForm returns the key that gives the objective, "function" for one in Go, or "" after a fault.
func (r *reader) readForm(s spec.Section) string {
	forms := slices.DeleteFunc([]string{"objective", "command", "residual", "equations"}, func(key string) bool {
		return !s.Has(key)
	})
	if r.Job.Source.Function != nil {
		forms = append(forms, "function")
	}
	if len(forms) != 1 {
		r.Fail(s.Entry, "needs just one of objective, command, residual and equations, "+
			`as in objective = "(x[1] - 1)^2", and has %d`, len(forms))
		return ""
	}
	for key, form := range goesWith {
		if s.Has(key) && forms[0] != form {
			r.Fail(s.Get(key), "goes with %s; leave it out", form)
		}
	}
	return forms[0]
}

// readObjective makes the function whose numbers are the objective and the
// constraints, or else the equations.
func (r *reader) readObjective(s spec.Section) {
	form := r.readForm(s)
	if form == "" {
		return
	}
	t := r.task
	t.objectiveKey = "problem." + form
	n, constraints := len(t.start), r.constraintEntries(s.Get("constraints"))

	// The inputs of the formulas are x, and then what a program prints: the objective and c.
	var inputs []float.Term
	r.builder, inputs = float.NewBuilder(n + 1 + len(constraints))
	r.readNames(s.Get("names"), inputs[:n])
	outputs := []float.Term{inputs[n]}
	switch form {
	case "objective":
		outputs[0], _ = r.term(s.Get(form))
	case "residual":
		outputs[0] = r.readResidual(s)
	case "equations":
		outputs = r.readEquations(s.Get(form))
	case "command":
		t.program = r.readCommand(s)
		t.external = t.program.Evaluate
	case "function":
		t.external = r.Job.Source.Function
	}
	if t.external != nil {
		r.scope.Arrays["c"] = inputs[n+1:]
	}
	for j, e := range constraints {
		outputs = append(outputs, r.readConstraint(e, j))
	}

	formulas := r.builder.Program(outputs...)
	if t.external != nil {
		t.worker.Dear = true
		t.worker.Function = afterExternal(t.external, formulas, len(outputs), r.Used("c") && len(constraints) > 0)
		return
	}
	t.formulas = formulas
	t.worker.Function = func(_ context.Context, x []float64) deal.Value { return deal.Value{Numbers: formulas.Run(x)} }
}

// afterExternal returns a function that runs the formulas on x and on the numbers that external gives for it.
func afterExternal(
	external spec.Function, formulas *float.Program, outputs int, usesC bool,
) func(context.Context, []float64) deal.Value {
	least := 1
	if usesC {
		least++
	}
	return func(ctx context.Context, x []float64) deal.Value {
		numbers, err := external(ctx, slices.Clone(x))
		// A program may also print the constraints that the job has formulas for.
		if err == nil && (len(numbers) > outputs || len(numbers) < least) {
			err = fmt.Errorf("printed %d numbers, for an objective and %s", len(numbers), result.Counted(outputs-1, "constraint"))
		}
		if err != nil {
			return deal.Value{Failure: err.Error()}
		}
		missing := slices.Repeat([]float64{math.NaN()}, outputs-len(numbers))
		return deal.Value{Numbers: formulas.Run(slices.Concat(x, numbers, missing))}
	}
}

// interactions returns the groups of variables that meet in a term of the formulas.
func (t *task) interactions() (groups [][]int) {
	if !t.directions.Equations {
		return t.formulas.Groups(0, false)
	}
	for i := range t.start {
		for _, j := range slices.Concat(t.formulas.Groups(i, true)...) {
			groups = append(groups, []int{i, j})
		}
	}
	return groups
}

// readEquations takes a formula for each variable, or one in i for all.
func (r *reader) readEquations(e spec.Entry) (terms []float.Term) {
	n := len(r.task.start)
	r.task.directions.Equations = true
	if e.Kind == tomldoc.String {
		r.forEachIndex(e, n, func(tree *syntax.Tree) bool {
			term, ok := r.build(e, tree)
			terms = append(terms, term)
			return ok
		})
		return terms
	}
	expected := fmt.Sprintf("%d formulas that are to be 0, one for each variable, or one formula in i", n)
	for _, item := range r.List(e, n, n, expected) {
		term, _ := r.term(item)
		terms = append(terms, term)
	}
	return terms
}

// constraintEntries also takes a count, of the numbers that a program prints after the objective.
func (r *reader) constraintEntries(e spec.Entry) (entries []spec.Entry) {
	if !e.Present() || e.Kind != tomldoc.Number {
		expected := fmt.Sprintf(`a list of at most %d comparisons, such as ["x[1] + x[2] <= 1"]`, maxConstraints)
		return r.List(e, 0, maxConstraints, expected)
	}
	count, _ := r.Whole(e, 0, maxConstraints)
	for j := range count {
		entries = append(entries, e.WithText(fmt.Sprintf("c[%d] <= 0", j+1)))
	}
	return entries
}

// readConstraint returns the term that is to be at most 0, or 0.
func (r *reader) readConstraint(e spec.Entry, j int) float.Term {
	t := r.task
	// One such as "<= 5" is about the number that the program prints in its place.
	if text := strings.TrimSpace(e.Text); t.program != nil && strings.IndexAny(text, "<>=≤≥") == 0 {
		e = e.WithText(fmt.Sprintf("c[%d] %s", j+1, text))
	}
	tree := r.tree(e, syntax.Relation)
	t.constraints = append(t.constraints, e.Text)
	t.equality = append(t.equality, tree != nil && tree.Op == syntax.Equal)
	if tree == nil {
		return float.Term{}
	}
	if tree.Op == syntax.Less {
		r.Fail(e, "%.60s has no minimum on its edge; write <= or >=", e.Inline())
	}
	term, _ := r.build(e, &syntax.Tree{Op: syntax.Sub, Args: tree.Args})
	return term
}
