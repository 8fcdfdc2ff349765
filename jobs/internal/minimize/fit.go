package minimize

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr/float"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/spell"
)

// readResidual returns the sum of its squares over the table's rows.
func (r *reader) readResidual(s spec.Section) (sum float.Term) {
	e := s.Get("residual")
	text, ok := r.FormulaText(e)
	columns := r.readData(s, text, ok)
	if columns == nil {
		return sum
	}
	for name := range columns.Values {
		r.scope.Names[name] = float.Constant(0)
	}
	r.task.fit = &fit{Columns: columns, residual: r.tree(e, syntax.Value), scope: r.scope, labels: r.task.labels}
	if r.task.fit.residual == nil {
		r.AddToLastFault("; " + r.listColumns(columns))
	}
	if columns.Irregular {
		// Earlier versions took other rows from such a file, so the values in their logs are of another function.
		r.Job.Distinguish(fmt.Sprint("rows=", columns.Rows))
	}
	for row := 0; row < columns.Rows && ok; row++ {
		for name, values := range columns.Values {
			r.scope.Names[name] = float.Constant(values[row])
		}
		var term float.Term
		term, ok = r.build(e, r.task.fit.residual)
		sum = r.builder.Apply(syntax.Add, sum, r.builder.Apply(syntax.Mul, term, term))
	}
	for name := range columns.Values { // constraints cannot use them
		delete(r.scope.Names, name)
	}
	return sum
}

// readData returns the columns that a residual uses, or nil after a fault.
func (r *reader) readData(s spec.Section, residual string, hasResidual bool) *table.Columns {
	data := s.Need("data", `data = "measured.csv"`)
	path := r.DataPath(data, "data", `"measured.csv"`)
	query := table.Query{
		Names:       r.columnNames(residual),
		Optional:    "n", // which is otherwise the number of variables
		Sheet:       r.sheetName(s.Get("sheet")),
		SkipMissing: r.Choice(s.Get("missing"), "refuse", "skip") == "skip",
	}
	if path == "" || !hasResidual {
		return nil
	}
	columns, err := table.Read(path, query)
	if absent, ok := errors.AsType[*table.Absent](err); ok {
		cause := r.blameName(absent.Name, residual, data.Text, columns)
		r.Fail(s.Get("residual"), "%s; %s%s", cause, r.listColumns(columns), absent.Sheets)
		return nil
	}
	if err != nil {
		r.Fail(data, "%v", err)
		return nil
	}
	r.Job.WarnOf(data.Text, columns.Warnings)
	for _, name := range syntax.Names(residual) {
		if meaning := r.meaning(name); meaning != "" && columns.Values[name] == nil && columns.Has(name) {
			r.Job.Warn(fmt.Sprintf("%s: the column %s is not used, "+
				"since %[2]s in the residual is %s; to use the column, rename it",
				data.Text, name, meaning))
		}
	}
	if columns.Values["n"] != nil && slices.Contains(r.Job.Parameters, "n") {
		r.Job.Warn(data.Text + ": n in the residual is the column, and not the parameter; to use the parameter, rename it")
	}
	return columns
}

func (r *reader) sheetName(e spec.Entry) string {
	if !e.Present() {
		return ""
	}
	if e.Kind != tomldoc.String && e.Kind != tomldoc.Number || e.Text == "" {
		r.Fail(e, `expected the name of a sheet, such as "Sheet2"`)
		return ""
	}
	return e.Text
}

// meaning says what a name stands for in any formula of the problem, or is "" if it is free for a column.
func (r *reader) meaning(name string) string {
	switch {
	case name == "pi" || name == "π":
		return "3.14159…"
	case slices.Contains(r.task.labels, name):
		return "a variable"
	case slices.Contains(r.Job.Parameters, name):
		return "a parameter"
	case name == "n" && r.task.labels == nil:
		return "the number of variables"
	}
	return ""
}

// columnNames returns the names in a residual that only a column can give a meaning, in the order of their first use.
func (r *reader) columnNames(residual string) (names []string) {
	for _, name := range syntax.FreeNames(residual) {
		// With named variables, a column n also takes the place of a parameter n.
		yields := name == "n" && r.task.labels != nil && !slices.Contains(r.task.labels, name)
		if r.meaning(name) == "" || yields {
			names = append(names, name)
		}
	}
	return names
}

// blameName says why a residual does not find its columns. The name is the first that it lacks, or "" if it has none.
func (r *reader) blameName(name, residual, file string, columns *table.Columns) string {
	if name != "" {
		message := fmt.Sprintf("%q is no variable, parameter or column of %s", name, file)
		usable, _ := columns.Names(syntax.IsName)
		if nearest, ok := spell.Nearest(name, slices.Concat(r.task.labels, r.Job.Parameters, usable)); ok {
			message += fmt.Sprintf(" (did you mean %q?)", nearest)
		}
		return message
	}
	scope := syntax.Scope{Names: syntax.FreeNames(residual), Arrays: []string{"x"}, Sums: true}
	if _, err := syntax.Parse(residual, scope, syntax.Value); err != nil {
		return err.Error()
	}
	return "it uses no column of " + file
}

// listColumns says how a formula can refer to each column.
func (r *reader) listColumns(columns *table.Columns) string {
	usable, others := columns.Names(func(name string) bool {
		return syntax.IsName(name) && !syntax.IsReserved(name) && r.meaning(name) == ""
	})
	const mostListed = 50
	list := "the formula may use the columns " + strings.Join(usable[:min(len(usable), mostListed)], ", ")
	switch {
	case usable == nil:
		list = "no column has a name that a formula may use"
	case len(usable) > mostListed:
		list += fmt.Sprintf(" and %d more", len(usable)-mostListed)
	}
	if others != nil {
		list += fmt.Sprintf("; to use %.40q, rename them in the file", others[:min(len(others), mostListed)])
	}
	return list
}
