package minimize

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pincer/pincer/jobs/internal/result"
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
func (f *fit) evaluator(x []result.Number) func(t *syntax.Tree, column func(name string) float64) float64 {
	scope := float.Scope{Names: maps.Clone(f.scope.Names), Arrays: map[string][]float.Term{}}
	for i, value := range x {
		scope.Arrays["x"] = append(scope.Arrays["x"], float.Constant(float64(value)))
		if f.labels != nil {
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

func (f *fit) figures(x []result.Number) (figures []report.Figure) {
	const mostDots, curvePoints = 3000, 300
	at := f.evaluator(x)
	measured, model := f.sides(f.residual)
	along := "row"
	if model != nil && len(f.uses(model)) == 1 {
		along = f.uses(model)[0]
	}
	data := report.Series{Name: "data", Style: report.Dots}
	curve := report.Series{Name: "fit"}
	residuals := report.Series{Style: report.Dots}
	add := func(s *report.Series, x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }
	for row := 0; row < f.Rows; row += f.Rows/mostDots + 1 {
		cell := func(name string) float64 { return f.Values[name][row] }
		position := float64(row + 1)
		if f.Values[along] != nil {
			position = cell(along)
		}
		add(&residuals, position, at(f.residual, cell))
		if model != nil {
			add(&data, position, cell(measured))
			add(&curve, position, at(model, cell))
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

func (t *task) describe(page *report.Page, r *result.Result) {
	page.Tables = append(page.Tables, report.Table{Caption: "The problem", Rows: t.job.Typed("problem", "parameters")})
	if t.fit != nil {
		page.Figures = t.fit.figures(r.X)
	}
	series := r.Series("", false)
	for i, value := range series.Y {
		series.Y[i] = math.Abs(value - float64(r.Value))
	}
	axes := report.Axes{X: "evaluations", Y: "distance from the last value", LogY: true, WholeX: true}
	page.Figures = append(page.Figures, report.Figure{Caption: "Convergence", SVG: report.Curves(axes, series)})
}
