package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/program"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/hybrid"
	"github.com/pincer/pincer/kernels/until"
)

// A Function is an objective in Go. It returns its value, and then those of any constraints.
type Function func(ctx context.Context, x []float64) ([]float64, error)

// A minimisation is a task of the kind "minimize".
type minimisation struct {
	start        []float64
	labels       []string // the variables' names, if they have any
	objectiveKey string
	constraints  []string
	equality     []bool

	formulas *float.Program // or else external
	groups   func() [][]int // of variables that interact, if they are known
	fit      *fit
	external Function
	program  *program.Program
	worker   deal.Worker

	budget     int
	directions directions.Options
	hybrid     hybrid.Options
}

// Search is the part of a result that a minimisation adds. None of it is proved.
type Search struct {
	X                 []Number `json:"x"`
	Names             []string `json:"names,omitempty"`
	Value             Number   `json:"value"`
	Evaluations       int      `json:"evaluations"`
	Rounds            int      `json:"rounds"`
	LineMinimizations int      `json:"line_minimizations"`
	BadEvaluations    int      `json:"bad_evaluations"`
	BadExample        string   `json:"bad_example,omitempty"`
	Multipliers       []Number `json:"multipliers,omitzero"`
	MaxViolation      *Number  `json:"max_violation,omitempty"`
	Gradients         *int     `json:"gradients,omitempty"`
}

func numbers(values []float64) []Number {
	list := make([]Number, len(values))
	for i, value := range values {
		list[i] = Number(value)
	}
	return list
}

// memory counts the offsets that are live at a time, and the points of their searches.
func (m *minimisation) memory(int) (float64, string) {
	const vectorsPerLine = 12
	n := float64(len(m.start))
	return 8 * n * vectorsPerLine * (2*float64(m.directions.Pattern.Lines())/n + 10), "problem.start"
}

func (m *minimisation) check() error {
	if m.program != nil {
		return checkProgram(m.program)
	}
	return nil
}

func (m *minimisation) load(int, int) error {
	if m.program != nil {
		m.program.Values, m.program.MostValues = 1+printedConstraints(m.constraints), 1+len(m.constraints)
	}
	return nil
}

// printedValue matches c[j], the j-th number that a program prints after the objective.
var printedValue = regexp.MustCompile(`\bc\s*\[\s*([^\]]*?)\s*\]`)

// printedConstraints returns how many of those numbers the constraints need.
func printedConstraints(constraints []string) (count int) {
	for _, match := range printedValue.FindAllStringSubmatch(strings.Join(constraints, "\n"), -1) {
		j, err := strconv.Atoi(match[1])
		if err != nil { // a formula, which may stand for any
			return len(constraints)
		}
		count = max(count, j)
	}
	return count
}

// minimised is the ending of a minimisation.
type minimised struct {
	*minimisation
	*session
	// verdict is rank 0's, and then all ranks'.
	verdict struct {
		Search
		Stop       until.Stop
		Trouble    string // why a run that ended by itself has found no minimum
		BadStart   bool
		Iterations int
	}
	warning string
	result  *Result
}

func (m *minimisation) solve(s *session) (_ ending, err error) {
	end := &minimised{minimisation: m, session: s}
	var log *valueLog
	if s.Rank() == 0 && s.saving {
		log, err = openLog(s, m)
	}
	if s.saving {
		if err := agree(s, err); err != nil {
			return nil, err
		}
	}
	if m.program != nil {
		s.check = m.program.Err
	}
	if s.Rank() == 0 {
		err = end.lead(log)
	} else {
		err = m.worker.Serve(s.ctx, s)
	}
	if m.program != nil && !errors.Is(err, comm.ErrRejoined) {
		err = end.closeProgram(err)
	}
	if err == nil {
		err = share(s, &end.verdict)
	}
	return end, err
}

// closeProgram ends the user's program. Unless the search has failed, it gives all ranks any warning.
func (m *minimised) closeProgram(searchErr error) error {
	m.worker.Abandon()
	_ = m.program.Close() // its last answer has been taken
	if err := cmp.Or(searchErr, m.program.Err()); err != nil {
		return err
	}
	warning, err := comm.First(m.session, []byte(m.program.Warning()))
	m.warning = string(warning)
	return err
}

// lead runs the method from its start. What is known already costs nothing. The log may be nil.
func (m *minimised) lead(log *valueLog) error {
	goal := m.plan()
	m.history.restart()
	m.history.minimising = true
	dealer := &deal.Dealer{Goal: &goal, MaxEvaluations: m.budget}
	if log != nil {
		dealer.Record, dealer.Recorded, dealer.Poll = log.record, log.recorded, log.release
	}
	if err := dealer.Open(m.ctx, m.session, &m.worker); err != nil {
		return err
	}
	if m.method == "hybrid" {
		m.byHybrid(dealer)
	} else {
		m.byDirections(dealer)
	}
	v := &m.verdict
	v.Names, v.Evaluations, v.Rounds, v.BadEvaluations, v.BadExample = m.labels, dealer.Evaluations, dealer.Rounds, dealer.Bad, dealer.Failure
	m.history.add(v.Evaluations, float64(v.Value))
	err := dealer.Close()
	if log == nil {
		return err
	}
	if err != nil {
		_ = log.flush() // the first error says more
		return err
	}
	dropped, err := log.close()
	if dropped { // the search may have ended on a failure that the signal caused
		v.BadStart, v.Stop = false, until.Interrupted
	}
	return err
}

func (m *minimisation) label(variable int) string {
	if m.labels != nil {
		return m.labels[variable]
	}
	return fmt.Sprintf("x[%d]", variable+1)
}

const unbounded = "the objective seems to have no minimum: it keeps falling%s; check its signs, or add constraints"

func (m *minimised) byDirections(dealer *deal.Dealer) {
	o, v := directions.Minimise(dealer, m.start, m.directions), &m.verdict
	v.X, v.Value, v.LineMinimizations, v.Stop, v.Iterations, v.BadStart = numbers(o.X), Number(o.Value), o.Lines, o.Stop, o.Cycles, o.End == directions.BadStart
	along := " along a line on which " + m.label(o.Variable) + " moves most"
	v.Trouble = map[directions.End]string{
		directions.Unbounded: fmt.Sprintf(unbounded, along),
		directions.Plateau:   "the search ended on a plateau: the objective does not rise" + along + "; try another start, or take out a variable that has no effect",
		directions.Edge:      "the objective falls right up to points where it is bad," + along + "; keep it from them by constraints or a change of variables",
		directions.NoRoot:    "the equations are not solved; this method needs a symmetric positive definite Jacobian, so check that, or minimise their squares",
	}[o.End]
}

func (m *minimised) byHybrid(dealer *deal.Dealer) {
	problem := hybrid.Problem{Start: m.start, Equality: m.equality}
	if m.formulas != nil {
		problem.Gradient = func(x, weights []float64) []float64 { return slices.Clip(m.formulas.Gradient(x, weights)[:len(x)]) }
	}
	o, v := hybrid.Minimise(dealer, problem, m.hybrid), &m.verdict
	v.X, v.Value, v.Stop, v.Iterations, v.BadStart = numbers(o.X), Number(o.Value), o.Stop, o.Iterations, o.End == hybrid.BadStart
	v.Multipliers, v.MaxViolation, v.Gradients = numbers(o.Multipliers), new(Number(o.Violation)), &o.Gradients
	switch o.End {
	case hybrid.Infeasible:
		v.Trouble = fmt.Sprintf("the constraints seem infeasible: the worst, %q, stays violated by %.3g; loosen it, or try another start", m.constraints[o.Worst], o.Violation)
	case hybrid.Unbounded:
		v.Trouble = fmt.Sprintf(unbounded, " within the constraints")
	case hybrid.Flat:
		v.Trouble = "the search ended on a plateau or a saddle: the objective does not rise around the point; try another start"
	case hybrid.Stuck:
		v.Trouble = "no step gains, though the point is no solution; the functions must be smooth, so raise solver.tolerance if they are noisy"
		if m.hybrid.Variant != hybrid.Augmented {
			v.Trouble = `this variant needs a convex problem and small enough steps; lower solver.step and solver.rho, or choose variant = "augmented"`
		}
	}
}

func (m *minimised) conclude(r *Result, own *Rank) error {
	v := &m.verdict
	m.result, r.Search, own.Share, own.Iterations = r, &v.Search, m.worker.Count, v.Iterations
	if m.warning != "" {
		r.Warnings = append(r.Warnings, m.warning)
	}
	switch {
	case v.BadStart:
		r.Status, r.Message = Failed, fmt.Sprintf("%s fails at the start point, so correct it or choose another: it %s", m.objectiveKey, v.BadExample)
	case v.Stop != until.Met:
		r.Message = m.stoppedShort(r, v.Stop, " with the best point so far")
	case v.Trouble != "":
		r.Status, r.Message = Stalled, v.Trouble
	default:
		r.Status = Converged
	}
	return nil
}

func (m *minimised) save(out *output, page *report.Page) error {
	if out != nil { // which ties the log to this problem
		out.seal(checkpoint.State{})
	}
	if page != nil {
		m.describe(page)
	}
	return nil
}
