package linear

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/result"
)

func claim(r *result.Result) string {
	switch {
	case r.Exists && r.Ranged:
		return "Proved: every system within the uncertainty has exactly one solution, and these bounds hold it."
	case r.Exists:
		return "Proved: the system has exactly one solution, and these bounds hold it."
	case r.Linear != nil && len(r.Values) > 0:
		return "Nothing is proved, and there are no bounds; x is an approximation."
	}
	return result.NothingProved
}

func quantities(r *result.Result) [][]string {
	rows := result.BoundsRows(r, "x")
	if r.Linear == nil {
		return rows
	}
	if !r.Exists {
		for _, value := range r.Values {
			rows = append(rows, []string{result.Indexed("x", value.Index), fmt.Sprint("about ", value.X)})
		}
	}
	if r.BackwardError >= 0 {
		rows = append(rows, []string{"backward error", fmt.Sprintf("%.2g", r.BackwardError)})
	}
	if r.Determinant != nil {
		rows = append(rows, []string{"determinant", "about " + r.Determinant.String()})
	}
	return rows
}

func subject(r *result.Result) string {
	if r.Linear == nil {
		return result.MethodText(r)
	}
	return sizeText(r.Linear) + ", " + result.MethodText(r)
}

func sizeText(l *result.Linear) string {
	text := result.Counted(l.Order, "unknown")
	if l.Banded {
		text += " in a band"
	}
	if l.RightHandSides > 1 {
		text += ", " + result.Counted(l.RightHandSides, "right-hand side")
	}
	return text
}
