package hybrid

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A window is the latest iterates with their gradients, the newest first.
type window struct{ iterates, gradients [][]float64 }

// longestWindow bounds the cost of an extrapolation where there are many variables.
const longestWindow = 41

// pushFront puts an element first, and keeps at most so many.
func pushFront[T any](list []T, newest T, most int) []T {
	return slices.Insert(list, 0, newest)[:min(len(list)+1, most)]
}

func (w *window) push(iterate, gradient []float64) {
	most := min(2*len(gradient)+1, longestWindow)
	w.iterates = pushFront(w.iterates, iterate, most)
	w.gradients = pushFront(w.gradients, gradient, most)
}

// quasiNewtonDirection returns −H·g for the newest gradient g, by the two-loop recursion of
// limited-memory BFGS. It reports whether the window shows any curvature to build H from.
func (w *window) quasiNewtonDirection() (d []float64, hasCurvature bool) {
	const (
		leastCosine = 1e-12 // between s and y, for a pair to keep H positive definite
		// Without any pair, the step is blindStep of the iterate's scale, and shorter
		// for a gradient below smallGradient.
		blindStep     = 0.1
		smallGradient = 0.1
	)
	type pair struct {
		s, y      []float64 // the changes of the iterate and of the gradient
		sy, alpha float64
	}
	var pairs []pair
	d = floats.ScaleTo(make([]float64, len(w.gradients[0])), -1, w.gradients[0])
	for i := 1; i < len(w.iterates); i++ {
		s, y := along(w.iterates[i-1], -1, w.iterates[i]), along(w.gradients[i-1], -1, w.gradients[i])
		if sy := floats.Dot(s, y); sy > leastCosine*floats.Norm(s, 2)*floats.Norm(y, 2) {
			alpha := floats.Dot(s, d) / sy
			floats.AddScaled(d, -alpha, y)
			pairs = append(pairs, pair{s, y, sy, alpha})
		}
	}
	if pairs == nil {
		floats.Scale(blindStep*scaleOf(w.iterates[0])/max(maxNorm(d), smallGradient), d)
		return d, false
	}
	newest := pairs[0]
	floats.Scale(newest.sy/floats.Dot(newest.y, newest.y), d)
	for _, p := range slices.Backward(pairs) {
		floats.AddScaled(d, p.alpha-floats.Dot(p.y, d)/p.sy, p.s)
	}
	return d, true
}
