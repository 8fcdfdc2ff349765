package proof

// The tests of rounding take their guesses from package witness, which imports this one.
// So they stand outside it, and reach its parts through these.
var (
	Around              = around
	MaxRatio            = maxRatio
	Perturbation        = (*Dots).perturbation
	ApplyC              = (*Inverse).applyC
	Remainder           = (*Witness).remainder
	EncloseByInverse    = (*Witness).enclose
	EncloseByComparison = (*Comparison).enclose
)

func (w *Witness) Gap() []float64 { return w.gap }

// ClearRAndG leaves of C only the terms for rounding errors. The order must be at most a tile's.
func (p *Inverse) ClearRAndG() {
	clear(p.r.sheet.Chunks[0][0])
	clear(p.g.sheet.Chunks[0][0])
}
