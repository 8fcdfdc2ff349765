package model

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// randomOctic returns a sum of so many terms that is a polynomial of degree 8 on [−1, 1], and its leading coefficient.
// Most terms look as if they might have a kink.
func randomOctic(r *rand.Rand, terms int) (text string, leading int) {
	if terms == 1 {
		shapes := []string{"x^8", "x*x^7", "abs(x + 2)^8", "max(x, -2)^8", "x*min(x, 2)^7"}
		factor := 1 + r.IntN(9)
		return fmt.Sprintf("%d*(%s)", factor, shapes[r.IntN(len(shapes))]), factor
	}
	onRight := 1 + r.IntN(terms-1)*r.IntN(2)*r.IntN(2) // mostly one, so that some sums are deep
	left, a := randomOctic(r, terms-onRight)
	right, b := randomOctic(r, onRight)
	switch r.IntN(6) {
	case 0:
		return fmt.Sprintf("%s - (%s)", left, right), a - b
	case 1:
		return fmt.Sprintf("-(%s) + (%s)", left, right), b - a
	case 2:
		return fmt.Sprintf("%s + 3*(%s)", left, right), a + 3*b
	}
	return fmt.Sprintf("%s + (%s)", left, right), a + b
}

// Such a polynomial differs from its interpolant by T₈/128 times that coefficient.
func TestTheRestLeavesNoTermOut(t *testing.T) {
	r, region := rand.New(rand.NewPCG(63, 5)), coverOf(t, spline.Mesh{{{0, 1}}}, "-1", "1").Piece(0)
	for range 40 {
		text, leading := randomOctic(r, 1+r.IntN(2*mostDepth))
		e := newEvaluation(Compile(formula(text)), region)
		region.Walk(nil, func(b *spline.Batch) {
			e.start(b)
			e.boundRest()
		})
		if got, want := e.rest.At(0), float64(leading)/128; !got.IsBounded() || !got.Contains(want) || !got.Contains(-want) {
			t.Fatalf("%s has the rest %v, which does not hold ±%v", text, got, want)
		}
	}
}
