package enclose

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
)

func claim(r *result.Result) string {
	proved := "Proved: "
	if r.Ranged {
		proved += "for every value of the ranged parameters, "
	}
	switch {
	case r.Status == result.NoSolution:
		return proved + "the start box holds no solution of the discrete system."
	case r.Exists && r.Unique:
		return proved + "these bounds hold exactly one solution of the discrete system."
	case r.Exists:
		return proved + "these bounds hold a solution of the discrete system. Not proved: that it is the only one."
	case r.Minimum != nil:
		return "Not proved: that there is a solution. Any that the start box holds is within these bounds."
	}
	return result.NothingProved
}

func quantities(r *result.Result) [][]string { return result.BoundsRows(r, "u") }

func subject(r *result.Result) string {
	points := strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Points), "[]"), " ", " × ")
	return points + " points, " + result.MethodText(r)
}
