package enclose

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
)

func claim(r *result.Result) string {
	proved := "Proved: "
	if r.Ranged {
		proved += "for every value of the ranged parameters, "
	}
	switch {
	case r.ProvedFor == result.ForEquation && r.Exists:
		return proved + equationClaim(r)
	case r.ProvedFor == result.ForEquation:
		return result.NothingProved
	case r.Status == result.NoSolution:
		return proved + "the start box holds no solution of the discrete system."
	case r.Exists && r.Unique && r.UniqueEverywhere != nil && *r.UniqueEverywhere:
		return proved + "these bounds hold exactly one solution of the discrete system. It has no other."
	case r.Exists && r.Unique:
		return proved + "these bounds hold exactly one solution of the discrete system. Others may exist outside them."
	case r.Exists:
		return proved + "these bounds hold a solution of the discrete system. Not proved: that it is the only one."
	case r.Minimum != nil:
		return "Not proved: that there is a solution. Any that the start box holds is within these bounds."
	}
	return result.NothingProved
}

func hint(r *result.Result) string {
	if r.ProvedFor == result.ForEquation || r.Minimum == nil {
		return ""
	}
	return `For bounds on the differential equation's own solution, set solver.prove = "equation".`
}

// quantities lists the bounds, each with its place if it has one. A result of an earlier release has none.
func quantities(r *result.Result) (rows [][]string) {
	addRow := func(name, value string, notes ...string) {
		row := []string{name, value}
		notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
		if len(notes) > 0 {
			row = append(row, strings.Join(notes, ", "))
		}
		rows = append(rows, row)
	}
	add := func(name string, b result.Bounds, note string) {
		if r.ProvedFor == result.ForEquation {
			addRow(name, boundsText(b.Interval()), roundingText(b.Interval()), note)
		} else {
			addRow(name, b.String(), note)
		}
	}
	for _, p := range r.Probes {
		isThere := func(v result.PointValue) bool { return slices.Equal(v.Point, p.Point) }
		switch {
		case r.MaxWidthCovers != coversAt && r.MaxWidthCovers != coversCentre: // the job has grid.points to index
			add(result.Indexed("u", p.Index), p.Bounds, pointText(p.Point))
		case !slices.ContainsFunc(r.At, isThere):
			add(valueLabel(p.Point), p.Bounds, "")
		}
	}
	between := "interpolated"
	if r.ProvedFor == result.ForEquation {
		between = ""
	}
	for _, v := range r.At {
		add(valueLabel(v.Point), v.Bounds, between)
	}
	if r.Minimum != nil && r.Maximum != nil && r.Mean != nil {
		add("minimum", *r.Minimum, placeText(r.MinimumAt))
		add("maximum", *r.Maximum, placeText(r.MaximumAt))
		add("mean", *r.Mean, "")
	}
	for _, name := range slices.Sorted(maps.Keys(r.Integrals)) {
		add("integral "+name, r.Integrals[name], "")
	}
	for _, name := range fluxNames {
		if flux, bounded := r.Fluxes[name]; bounded {
			add("flux "+name, flux, fluxNotes[name])
		}
	}
	if r.MaxWidth >= 0 {
		addRow("widths", "at most "+result.WidthText(float64(r.MaxWidth)), coverTexts[r.MaxWidthCovers])
	}
	return rows
}

// valueLabel returns a text such as "u(0.5, 2)".
func valueLabel(point []float64) string { return "u(" + joined(point, ", ") + ")" }

var fluxNotes = map[string]string{together: "through all sides with a value"}

// joined writes numbers with a separator between them.
func joined[T int | float64](numbers []T, separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", separator)
}

// pointText returns a text such as "at x = 0.5, y = 2", or "" for no coordinates.
func pointText(point []float64) string {
	var parts []string
	for axis, x := range point[:min(len(point), len(axisNames))] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", axisNames[axis], x))
	}
	if parts == nil {
		return ""
	}
	return "at " + strings.Join(parts, ", ")
}

func placeText(p *result.Place) string {
	switch {
	case p == nil:
		return ""
	case p.Proved:
		return pointText(p.Point)
	}
	return pointText(p.Point) + ", or a point with overlapping bounds"
}

func subject(r *result.Result) string {
	switch {
	case r.Mesh != nil:
		return fmt.Sprintf("%s cells of degree %d, %s", joined(r.Mesh.Cells, " × "), r.Mesh.Degree, result.MethodText(r))
	case r.ProvedFor == result.ForEquation:
		return result.MethodText(r)
	}
	return joined(r.Points, " × ") + " points, " + result.MethodText(r)
}
