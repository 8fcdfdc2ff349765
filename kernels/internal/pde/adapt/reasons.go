package adapt

import (
	"fmt"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

const (
	noGuess = "Newton's method found no solution. There may be none; if there is, solver.start can say where to look"
	// A sub- and a supersolution always hold a stable solution between them.
	unstable = "the solution that was found seems unstable, and only a stable one can be bounded. " +
		"If there is another, solver.start can say where to look"
	noLaw        = "equation.k is not proved positive for u = %g, which a side has as its value"
	unfinished   = "the mesh was still being refined"
	noGain       = "finer meshes give no better bounds"
	fromRounding = "rounding errors allow no less"
	overBudget   = "the mesh has reached its limit of %d coefficients"
	fromRanges   = "the width comes from the ranges of the parameters, so no mesh can reduce it"
	// Two spellings of one irrational place, such as x > pi/8 and 8*x < pi, leave a condition open.
	fromDoubt = "the width comes from a condition or a constant that cannot be decided, so no mesh can reduce it"
)

// heaviest returns the piece and the place of the cell with the greatest number.
func heaviest(s *collocate.Scheme, numbers collocate.PerCell) (piece int, place string) {
	cell, most := 0, 0.0
	for i := range numbers {
		for j, x := range numbers[i] {
			if x > most {
				piece, cell, most = i, j, x
			}
		}
	}
	l, cover := s.Layout, spline.NewCover(s.Layout, s.Mesh)
	return piece, signs.Describe(signs.Places(cover.Piece(piece))[cell], l.Dim)
}

// widest returns the place that causes the most width.
func (a *attempt) widest() string {
	widths, barrier := a.widths(), a.lower().barrier
	for corner, width := range widths.Corners {
		most, at := 0.0, [2]int{}
		barrier.EachNear(corner, func(piece, cell int, source float64) {
			if piece < len(a.scheme.Layout.Patches) && source > most {
				most, at = source, [2]int{piece, cell}
			}
		})
		widths.Cells[at[0]][at[1]] += width
	}
	_, place := heaviest(a.scheme, widths.Cells)
	return place
}

func undefinedAt(s *collocate.Scheme, marks collocate.PerCell) string {
	piece, place := heaviest(s, marks)
	key := "equation.f, k or velocity"
	if i := piece - len(s.Layout.Patches); i >= 0 {
		key = s.Layout.Faces[i].Key
	}
	return fmt.Sprintf("%s is not proved defined, bounded and continuous near %s", key, place)
}

func noBarrier(a *attempt) string {
	place := a.widest()
	return "no sub- and supersolution were found: their signs keep failing near " + place
}

// whence says where an attempt's width comes from, and why refining has ended.
func whence(a *attempt, why string) string {
	place := a.widest()
	return fmt.Sprintf("%s; the cell that causes the most width is near %s", why, place)
}
