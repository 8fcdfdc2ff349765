package rhanizar

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// An Example is a job with its solution.
type Example struct {
	Name, Job string
	Convex    bool
	Solution  []float64
}

// Distance returns the greatest error of x.
func Distance[T ~float64](e Example, x []T) (worst float64) {
	for i, want := range e.Solution {
		worst = max(worst, math.Abs(float64(x[i])-want))
	}
	return worst
}

func job(start, objective string, constraints ...string) string {
	return fmt.Sprintf("kind = 'minimize'\n[problem]\nstart = [%s]\nobjective = '%s'\nconstraints = ['%s']\n",
		start, objective, strings.Join(constraints, "', '"))
}

// Examples returns the three, the first in both its readings and from both its starts.
func Examples() (all []Example) {
	triangle, corner := []string{"x[1] + x[2] <= 1", "x[1] >= 0", "x[2] >= 0"}, []float64{1.0 / 3, 2.0 / 3}
	for _, start := range []string{"0.5, 1", "0.6, 0.9"} {
		all = append(all, Example{
			"1, from (" + start + ")", job(start, "x[1]^2 + x[2]^2 - x[1]*x[2] - x[1] - 2*x[2]", triangle...), true, corner,
		},
			Example{
				"1 as printed, from (" + start + ")",
				job(start, "x[1]^2/2 + x[2]^2/2 - 2*x[1]*x[2] - x[1] - 2*x[2]", triangle...), false, corner,
			})
	}
	all = append(all, Example{"2",
		job("2, 2, 1, 0", "sum(i, 1, 4, x[i]^2) - 2*x[1] - x[2] - 3*x[4]", "2*x[1] + x[2] + x[3] + 4*x[4] <= 7",
			"x[1] + x[2] + 2*x[3] + x[4] <= 6", "x[1] >= 0", "x[2] >= 0", "x[3] >= 0", "x[4] >= 0"),
		true, []float64{6.0 / 7, 3.0 / 7, 0, 17.0 / 14}})
	for _, n := range []int{10, 20} {
		var tails []string
		for i := 1; i <= n; i++ {
			tails = append(tails, fmt.Sprintf("sum(i, %d, n, x[i]) <= %d", i, n-i+1))
		}
		all = append(all, Example{fmt.Sprint("3, n = ", n), job(strings.Repeat("1, 1, 2, 3, -1, 1, 0, 2, -3, 1, ", n/10),
			"sum(i, 1, n/2, 100*(x[2*i] - x[2*i-1]^2)^2 + (1 - x[2*i-1])^2)", tails...), false, slices.Repeat([]float64{1}, n)})
	}
	return all
}
