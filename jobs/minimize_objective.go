package jobs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pincer/pincer/jobs/internal/program"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
)

// readObjective makes the function whose numbers are the objective and the
// constraints, or else the equations.
func (r *minimizeReader) readObjective(s section) {
	var given []string
	for _, key := range []string{"objective", "command", "residual", "equations"} {
		if s.get(key).ok() {
			given = append(given, key)
		}
	}
	if r.Source.Function != nil {
		given = append(given, "function")
	}
	if len(given) != 1 {
		r.fail(s.entry, `needs just one of objective, command, residual and equations, as in objective = "(x[1] - 1)^2", and has %d`, len(given))
		return
	}
	r.objectiveKey = "problem." + given[0]
	owners := map[string]string{
		"data": "residual", "sheet": "residual", "missing": "residual",
		"persistent": "command", "timeout": "command", "directory": "command", "files": "command",
	}
	for key, owner := range owners {
		if s.get(key).ok() && given[0] != owner {
			r.fail(s.get(key), "goes with %s; leave it out", owner)
		}
	}
	n, constraints := len(r.start), r.constraintEntries(s.get("constraints"))
	var inputs []float.Term
	r.builder, inputs = float.NewBuilder(n + 1 + len(constraints)) // after x, what a program prints
	r.readNames(s.get("names"), inputs[:n])
	outputs := inputs[n : n+1 : n+1]
	switch e := s.get(given[0]); given[0] {
	case "objective":
		term, _ := r.build(e, r.tree(e, syntax.Value))
		outputs = []float.Term{term}
	case "residual":
		outputs = []float.Term{r.readResidual(s)}
	case "equations":
		outputs = r.readEquations(e)
	case "command":
		r.readCommand(s)
		r.scope.Arrays["c"] = inputs[n+1:]
	default:
		r.external, r.scope.Arrays["c"] = r.Source.Function, inputs[n+1:]
	}
	for j, e := range constraints {
		outputs = append(outputs, r.readConstraint(e, j))
	}
	r.compile(r.builder.Program(outputs...), len(outputs))
}

func (r *minimizeReader) compile(formulas *float.Program, outputs int) {
	m, n, printed := r.minimisation, len(r.start), 1
	if r.used["c"] && m.external != nil {
		printed += len(r.constraints)
	}
	if m.worker.Dear = m.external != nil; m.worker.Dear {
		m.worker.Function = func(ctx context.Context, x []float64) deal.Value {
			numbers, err := m.external(ctx, slices.Clone(x))
			// A program may also print the constraints that the job has formulas for.
			if err == nil && (len(numbers) > outputs || len(numbers) < min(printed, 2)) {
				err = fmt.Errorf("printed %d numbers, for an objective and %s", len(numbers), counted(outputs-1, "constraint"))
			}
			if err != nil {
				return deal.Value{Failure: err.Error()}
			}
			inputs := slices.Concat(x, numbers, slices.Repeat([]float64{math.NaN()}, outputs-len(numbers)))
			return deal.Value{Numbers: formulas.Run(inputs)}
		}
		return
	}
	m.formulas, m.worker.Function = formulas, func(_ context.Context, x []float64) deal.Value { return deal.Value{Numbers: formulas.Run(x)} }
	m.groups = func() (groups [][]int) {
		if !m.directions.Equations {
			return formulas.Groups(0, false)
		}
		for i := range n {
			for _, j := range slices.Concat(formulas.Groups(i, true)...) {
				groups = append(groups, []int{i, j})
			}
		}
		return groups
	}
}

// readEquations takes a formula for each variable, or one in i for all.
func (r *minimizeReader) readEquations(e entry) (terms []float.Term) {
	n := len(r.start)
	r.directions.Equations = true
	if e.Kind == tomldoc.String {
		r.scope.Names["i"] = float.Constant(0)
		for i, tree, ok := 1, r.tree(e, syntax.Value), true; i <= n && ok; i++ {
			r.scope.Names["i"], terms = float.Constant(float64(i)), append(terms, float.Term{})
			terms[i-1], ok = r.build(e, tree)
		}
		return terms
	}
	for _, item := range r.list(e, n, n, fmt.Sprintf("%d formulas that are to be 0, one for each variable, or one formula in i", n)) {
		term, _ := r.build(item, r.tree(item, syntax.Value))
		terms = append(terms, term)
	}
	return terms
}

// constraintEntries also takes a count, of the numbers that a program prints after the objective.
func (r *minimizeReader) constraintEntries(e entry) (entries []entry) {
	if !e.ok() || e.Kind != tomldoc.Number {
		return r.list(e, 0, maxConstraints, fmt.Sprintf(`a list of at most %d comparisons, such as ["x[1] + x[2] <= 1"]`, maxConstraints))
	}
	count, _ := r.whole(e, 0, maxConstraints)
	for j := range count {
		entries = append(entries, entry{&tomldoc.Value{Kind: tomldoc.String, Text: fmt.Sprintf("c[%d] <= 0", j+1), Line: e.Line}, e.key})
	}
	return entries
}

// readConstraint returns the term that is to be at most 0, or 0.
func (r *minimizeReader) readConstraint(e entry, j int) float.Term {
	if text := strings.TrimSpace(e.Text); r.program != nil && strings.IndexAny(text, "<>=≤≥") == 0 { // of the number that the program prints
		e.Value = &tomldoc.Value{Kind: tomldoc.String, Text: fmt.Sprintf("c[%d] %s", j+1, text), Line: e.Line}
	}
	tree := r.tree(e, syntax.Relation)
	if r.constraints, r.equality = append(r.constraints, e.Text), append(r.equality, tree != nil && tree.Op == syntax.Equal); tree == nil {
		return float.Term{}
	}
	if tree.Op == syntax.Less {
		r.fail(e, "%.60s has no minimum on its edge; write <= or >=", e.Inline())
	}
	term, _ := r.build(e, &syntax.Tree{Op: syntax.Sub, Args: tree.Args})
	return term
}

func (r *minimizeReader) texts(e entry, least int, example string) (texts []string) {
	const most = 1000
	for _, item := range r.list(e, least, most, example) {
		if texts = append(texts, item.Text); item.Kind != tomldoc.String && item.Kind != tomldoc.Number {
			r.fail(item, "expected %s, not %.60s", example, item.Inline())
		}
	}
	return texts
}

func (r *minimizeReader) readCommand(s section) {
	p := &program.Program{
		Command: r.texts(s.get("command"), 1, `a list of words such as ["./simulate", "--fast"], since no shell is used`),
		Dir:     r.resolve("."), Persistent: r.flag(s.get("persistent"), false),
		Timeout: time.Duration(min(math.Ceil(r.size(s.get("timeout"), 0)*1e9), 1<<62)),
	}
	if e := s.get("directory"); e.ok() {
		p.Dir = r.resolve(e.Text)
	}
	p.Dir, _ = filepath.Abs(cmp.Or(r.Source.Folder, p.Dir)) // it fails only without a working folder, and then so does the program
	if !s.get("directory").ok() {                           // so that the saved job finds its program
		r.pinned = &tomldoc.Value{Kind: tomldoc.String, Key: "directory", Text: p.Dir}
	}
	r.program, r.external, r.luggage = p, p.Evaluate, map[string]string{}
	for i, name := range append(r.texts(s.get("files"), 0, `a list of files such as ["mesh.dat"]`), p.Command...) {
		if info, err := os.Stat(filepath.Join(p.Dir, name)); err == nil && info.Mode().IsRegular() && filepath.IsLocal(name) {
			r.luggage[name] = filepath.Join(p.Dir, name)
		} else if s.get("files").ok() && i < len(s.get("files").Items) {
			r.fail(s.get("files"), "%.60q is no file in or below %s; name only such", name, p.Dir)
		}
	}
}

// checkProgram looks for a program that is named by a relative path. Any other
// may be on the hosts alone.
func checkProgram(p *program.Program) error {
	if name := p.Command[0]; strings.Contains(name, "/") && !filepath.IsAbs(name) {
		if _, err := exec.LookPath(filepath.Join(p.Dir, name)); err != nil {
			return &grid.Fault{Key: "problem.command", Message: fmt.Sprintf("%v; name an executable file, from the job's folder", err)}
		}
	}
	return nil
}
