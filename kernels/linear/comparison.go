package linear

import (
	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/internal/linsys/witness"
	"github.com/pincer/pincer/kernels/matrix"
)

// A Comparison solves with the comparison matrix M of a band, for a proof that is made
// elsewhere. M has the least |a_ii| that the uncertainty allows on its diagonal, and minus
// the greatest |a_ij| off it.
type Comparison struct{ guess proof.Guess }

// NewComparison forms M and projects it.
func NewComparison(a *matrix.Sparse, uncertainty float64) *Comparison {
	return &Comparison{witness.ForComparison(proof.NewComparison(a, uncertainty))}
}

// Guess returns a v whose M·v should be a little above need, rounding errors included.
func (p *Comparison) Guess(need []float64) []float64 { return p.guess(need) }
