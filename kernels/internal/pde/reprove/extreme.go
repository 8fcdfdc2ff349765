package reprove

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
)

// The limits of the search for a point, in cuts of one cell and of all.
const (
	searchPerCell = 512
	searchInAll   = 1 << 15
)

func (c *checker) checkExtremes() *Failure {
	minimum, maximum := c.claims.Minimum, c.claims.Maximum
	denial := fmt.Sprintf("the bounds on the minimum, %v, are not proved", minimum)
	if failure := c.checkInfimum(1, pair(minimum), denial); failure != nil {
		return failure
	}
	return c.checkInfimum(-1, pair(maximum).Neg(), fmt.Sprintf("the bounds on the maximum, %v, are not proved", maximum))
}

// checkInfimum tests a claim on that of sign·u.
func (c *checker) checkInfimum(sign float64, claim span, denial string) *Failure {
	above, within := upper, c.within
	if sign < 0 {
		above, within = lower, within.Neg()
	}
	for _, p := range c.patches {
		if claim.Lo <= within.Lo {
			break
		}
		if failure := p.atLeast(plain(claim.Lo, signed(sign, expr.Variable(grid.U))), denial); failure != nil {
			return failure
		}
	}
	if within.Hi <= claim.Hi || c.valueReaches(sign, claim.Hi) || c.reaches(above, sign, claim.Hi) {
		return nil
	}
	return &Failure{Message: fmt.Sprintf("%s: no point is found at which the solution reaches %v", denial, sign*claim.Hi)}
}

// cellsOf returns the enclosed cells of some pieces, with the formula that each has. One without a formula is left out.
func cellsOf(pieces []*piece, cutoff float64, of func(*piece) *formula) (cells []box) {
	for _, p := range pieces {
		f := of(p)
		for n := 0; f != nil && n < count(p.shape()); n++ {
			cells = append(cells, p.cell(n, f, cutoff))
		}
	}
	forEach(len(cells), func(ar *chebyshev.Arithmetic, i int) { cells[i] = cells[i].enclosed(ar) })
	return cells
}

// valueReaches reports whether sign·value ≤ level is proved on a whole cell of a Dirichlet face.
func (c *checker) valueReaches(sign, level float64) bool {
	cells := cellsOf(c.pieces, finestCutoff, func(p *piece) *formula {
		if !p.isDirichlet() {
			return nil
		}
		return plain(math.Inf(1), signed(sign, p.face.Value))
	})
	return slices.ContainsFunc(cells, func(b box) bool { return b.values.Hi <= level })
}

// reaches reports whether it finds a point with sign·f ≤ level. It tries the corners of ever smaller boxes.
func (c *checker) reaches(f field, sign, level float64) bool {
	var ar chebyshev.Arithmetic
	value := plain(math.Nextafter(level, math.Inf(1)), signed(sign, f.value())) // a box above the level has no shortfall
	cells := cellsOf(c.patches, finestCutoff, func(*piece) *formula { return value })
	slices.SortStableFunc(cells, func(a, b box) int { return cmp.Compare(a.values.Lo, b.values.Lo) })
	left := searchInAll
	for _, cell := range cells {
		open, leftAfterCell := []box{cell}, max(left-searchPerCell, 0)
		for len(open) > 0 {
			b := open[0]
			open = open[1:]
			if !(b.values.Lo <= level) {
				continue
			}
			if b.values.Hi <= level || b.cornerReaches(&ar, f, sign, level) {
				return true
			}
			if left > leftAfterCell {
				open = append(b.refined(&ar, false, shortfall), open...)
				left--
			}
		}
	}
	return false
}

func (b box) cornerReaches(ar *chebyshev.Arithmetic, f field, sign, level float64) bool {
	for ends := range 1 << len(b.segments) {
		corner, spots := b, []spot{}
		for axis, s := range b.segments {
			w := b.windows[axis]
			part := [2]float64{w.lo, w.hi}[ends>>axis&1]
			corner.windows[axis] = window{w.cell, part, part}
			spots = append(spots, spot{w.cell, s.parameter(w.cell, part)})
		}
		value := corner.enclosed(ar).values
		if value.Lo <= level && level < value.Hi {
			value = b.preciseValue(f, spots, span{}).Mul(chebyshev.Point(sign))
		}
		if value.Hi <= level {
			return true
		}
	}
	return false
}
