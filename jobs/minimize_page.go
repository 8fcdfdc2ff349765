package jobs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
)

// A fit is a problem of least squares.
type fit struct {
	*table.Columns
	residual *syntax.Tree
	scope    float.Scope
	labels   []string
}

// evaluator returns a function that gives a formula's value at x, for some values of the columns.
func (f *fit) evaluator(x []Number) func(t *syntax.Tree, column func(name string) float64) float64 {
	scope := float.Scope{Names: maps.Clone(f.scope.Names), Arrays: map[string][]float.Term{}}
	for i, value := range x {
		if scope.Arrays["x"] = append(scope.Arrays["x"], float.Constant(float64(value))); f.labels != nil {
			scope.Names[f.labels[i]] = float.Constant(float64(value))
		}
	}
	return func(t *syntax.Tree, column func(string) float64) float64 {
		for name := range f.Values {
			scope.Names[name] = float.Constant(column(name))
		}
		builder, _ := float.NewBuilder(0)
		value, _ := builder.Build(t, scope).IsConstant()
		return value
	}
}

// uses lists the columns in a formula.
func (f *fit) uses(t *syntax.Tree) (names []string) {
	if t.Op == syntax.Name && f.Values[t.Name] != nil {
		return []string{t.Name}
	}
	for _, a := range t.Args {
		names = append(names, f.uses(a)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// sides finds the measured column and the model in a residual such as y − model or (model − y)/sigma.
func (f *fit) sides(t *syntax.Tree) (measured string, model *syntax.Tree) {
	for i, side := range t.Args {
		if t.Op == syntax.Sub && side.Op == syntax.Name && f.Values[side.Name] != nil {
			return side.Name, t.Args[1-i]
		}
	}
	if t.Op == syntax.Div {
		return f.sides(t.Args[0])
	}
	return "", nil
}

func (f *fit) figures(x []Number) (figures []report.Figure) {
	const mostDots, curvePoints = 3000, 300
	at := f.evaluator(x)
	measured, model := f.sides(f.residual)
	along := "row"
	if model != nil && len(f.uses(model)) == 1 {
		along = f.uses(model)[0]
	}
	data, curve, residuals := report.Series{Name: "data", Style: report.Dots}, report.Series{Name: "fit"}, report.Series{Style: report.Dots}
	for row := 0; row < f.Rows; row += f.Rows/mostDots + 1 {
		cell, position := func(name string) float64 { return f.Values[name][row] }, float64(row+1)
		if f.Values[along] != nil {
			position = cell(along)
		}
		if residuals.X, residuals.Y = append(residuals.X, position), append(residuals.Y, at(f.residual, cell)); model != nil {
			data.X, data.Y, curve.X, curve.Y = residuals.X, append(data.Y, cell(measured)), residuals.X, append(curve.Y, at(model, cell))
		}
	}
	if values := f.Values[along]; values != nil {
		curve.X, curve.Y = floats.Span(make([]float64, curvePoints), slices.Min(values), slices.Max(values)), nil
		for _, position := range curve.X {
			curve.Y = append(curve.Y, at(model, func(string) float64 { return position }))
		}
	}
	return []report.Figure{
		{Caption: "The data and the fitted curve", SVG: report.Curves(report.Axes{X: along, Y: measured}, data, curve)},
		{Caption: "The residuals", SVG: report.Curves(report.Axes{X: along, Y: "residual"}, residuals)},
	}
}

func (m *minimised) describe(page *report.Page) {
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: m.typed("problem", "parameters")})
	if m.fit != nil {
		page.Figures = m.fit.figures(m.result.X)
	}
	series, last := m.result.Series("", false), float64(m.result.Value)
	for i, value := range series.Y {
		series.Y[i] = math.Abs(value - last)
	}
	page.Figures = append(page.Figures, report.Figure{
		Caption: "Convergence", SVG: report.Curves(report.Axes{X: "evaluations", Y: "distance from the last value", LogY: true, WholeX: true}, series),
	})
}

// rows lists what was found, as names and texts.
func (s *Search) rows() (rows [][]string) {
	const mostShown = 20
	add := func(name, text string) { rows = append(rows, []string{name, text}) }
	short := func(x Number) string { return fmt.Sprintf("%.11g", float64(x)) }
	for i, x := range s.X[:min(len(s.X), mostShown)] {
		if s.Names != nil {
			add(s.Names[i], short(x))
		} else {
			add(fmt.Sprintf("x[%d]", i+1), short(x))
		}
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
	add("evaluations", fmt.Sprintf("%d, in %s", s.Evaluations, counted(s.Rounds, "round")))
	if s.BadEvaluations > 0 {
		add("bad points", fmt.Sprintf("%d, as when it %.200s", s.BadEvaluations, strings.Join(strings.Fields(s.BadExample), " ")))
	}
	return rows
}
