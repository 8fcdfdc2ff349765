package minimize

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
)

func claim(*result.Result) string { return "This is an approximation, and at best of a local minimum." }

func subject(r *result.Result) string {
	if r.Search == nil {
		return r.Method
	}
	return result.Counted(len(r.X), "variable") + ", " + r.Method
}

// label returns the name of a variable, counted from 0.
func label(names []string, variable int) string {
	if names != nil {
		return names[variable]
	}
	return fmt.Sprintf("x[%d]", variable+1)
}

func quantities(r *result.Result) (rows [][]string) {
	s := r.Search
	if s == nil {
		return nil
	}
	const mostShown = 20
	add := func(name, text string) { rows = append(rows, []string{name, text}) }
	short := func(x result.Number) string { return fmt.Sprintf("%.11g", float64(x)) }
	for i, x := range s.X[:min(len(s.X), mostShown)] {
		add(label(s.Names, i), short(x))
	}
	if len(s.X) > mostShown {
		add("…", fmt.Sprintf("%d more in the JSON", len(s.X)-mostShown))
	}
	add("value", short(s.Value))
	for j, multiplier := range s.Multipliers[:min(len(s.Multipliers), mostShown)] {
		add(fmt.Sprint("multiplier ", j+1), short(multiplier))
	}
	if s.MaxViolation != nil && s.Gradients != nil {
		add("violation", fmt.Sprintf("%.3g", float64(*s.MaxViolation)))
		add("gradients", strconv.Itoa(*s.Gradients))
	}
	add("evaluations", fmt.Sprintf("%d, in %s", s.Evaluations, result.Counted(s.Rounds, "round")))
	if s.BadEvaluations > 0 {
		example := strings.Join(strings.Fields(s.BadExample), " ")
		add("bad points", fmt.Sprintf("%d, as when it %.200s", s.BadEvaluations, example))
	}
	if r.Rows > 0 {
		add("rows", strconv.Itoa(r.Rows))
	}
	return rows
}
