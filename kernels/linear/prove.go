package linear

import "github.com/pincer/pincer/kernels/internal/linsys/proof"

// Only this file sets an Outcome's Bounds, and only to what package proof has returned.

// proveByComparison bounds the solutions of a band. The steps are corrections to X, or any other numbers.
func (s *solver) proveByComparison(comparison *proof.Comparison, steps [][]float64, guess proof.Guess) {
	s.outcome.Bounds = comparison.Prove(s.system.B, s.outcome.X, steps, guess)
}

// proveByInverse bounds the solutions by Krawczyk's operator, if the witness holds.
func (s *solver) proveByInverse(w *proof.Witness) (err error) {
	s.outcome.Bounds, err = w.Prove(s.outcome.X, s.poll)
	return err
}
