package relax

import (
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
)

// zebra updates whole lines. R takes m at all points of a line, D becomes its
// tridiagonal interval matrix, and the division by D is interval Gaussian
// elimination, done for a block of lines at once.
type zebra struct {
	*Solver
	layout  *lines
	updates [2]int // by colour
	block   int    // lines at a time
	// inverses and rights hold, for each point of the block, the inverse of its
	// pivot and its right side. They have a row of zeros at each end.
	inverses, rights vector.Span
	beside           [2]vector.Span
	line             slab.Around
	// suspects has, for each line of the block, a position at which its step may be disjoint, or 0.
	suspects []int
}

func newZebra(s *Solver, layout *lines) *zebra {
	z := &zebra{Solver: s, layout: layout, block: min(layout.lanes.Len(), slab.Width)}
	own := s.Cut(s.Unknowns, s.Own)
	for p := range own.Rows {
		z.updates[s.colour(p)] += own[0].Len()
	}
	size := z.block * s.Window[0].Len()
	z.inverses, z.rights = vector.NewSpan(size), vector.NewSpan(size)
	z.beside = [2]vector.Span{vector.NewSpan(z.block), vector.NewSpan(z.block)}
	z.suspects = make([]int, z.block)
	return z
}

func (z *zebra) sweep(ranks schedule.Coupling) error {
	for colour := range 2 {
		if err := ranks.Await(1 - colour); err != nil {
			return err
		}
		parity := colour ^ z.colour(grid.Point{0, z.Window[1].Lo, z.Window[2].Lo})
		for lane := z.layout.lanes.Lo; lane < z.layout.lanes.Hi && parity < z.layout.parities(); lane += z.block {
			for _, t := range z.steps {
				first, n := parity*z.layout.half+lane, min(z.block, z.layout.lanes.Hi-lane)
				z.eliminate(t, first, n)
				z.substitute(t, first, n)
				z.confirmSuspects(t)
			}
		}
		z.c.Work(z.updates[colour])
		if err := ranks.Share(colour); err != nil {
			return err
		}
	}
	return nil
}

// eliminate runs forward along n lines that start at first.
func (z *zebra) eliminate(t *step, first, n int) {
	for i := 1; i < z.Window[0].Len()-1; i++ {
		at := first + i*z.layout.across
		z.stencil.Move(at, n)
		z.stencil.Around(&z.line, z.x)
		for end, buffer := range z.beside {
			x, buffer := z.line[end], buffer.Cut(0, n)
			t.from.choose(buffer.Hi(), x)
			vector.Centre(buffer, buffer.Hi(), x, z.Free[at+z.stencil.Offsets[end]:])
			z.line[end] = buffer
		}
		x, d, r := z.x.Cut(at, n), z.inverses.Cut(i*z.block, n), z.rights.Cut(i*z.block, n)
		m, f, g := t.evaluate(at, x)
		z.stencil.Apply(r, t.fScale, f, m, &z.line)
		t.diagonal(d, g, z.stencil)
		if t.operator != Newton {
			r.Copy(t.applyKrawczyk(x, m, r, d))
			d.Copy(vector.Thin(t.spare.Lo()))
		}
		before := (i - 1) * z.block
		vector.Eliminate(d, r, z.Free[at:], z.stencil.Weights[0], z.inverses.Cut(before, n), z.rights.Cut(before, n))
	}
}

// substitute runs back along the lines, and narrows them.
func (z *zebra) substitute(t *step, first, n int) {
	for i := z.Window[0].Len() - 2; i > 0; i-- {
		at := first + i*z.layout.across
		z.stencil.Move(at, n)
		x, m := z.x.Cut(at, n), t.centre[:n]
		t.from.choose(m, x)
		disjoint, changed, skipped, width := vector.Substitute(x, z.Free[at:], t.skip, m,
			z.rights.Cut(i*z.block, n), z.inverses.Cut(i*z.block, n), z.stencil.Weights[1], z.rights.Cut((i+1)*z.block, n))
		if skipped {
			z.stencil.Around(&z.around, z.x)
		}
		for lane := 0; disjoint && lane < n; lane++ {
			if t.skip[lane] != 0 {
				z.suspects[lane] = at + lane
			}
		}
		z.record(t, changed, skipped, width)
	}
}

func (z *zebra) confirmSuspects(t *step) {
	for lane, at := range z.suspects {
		if at != 0 {
			z.confirmLine(z.Point(at), t.from)
			z.suspects[lane] = 0
		}
	}
}
