package narrow

import (
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A lineSolver takes steps on whole lines along x. R takes m at all points of a line,
// D becomes its tridiagonal interval matrix, and the division by D is interval Gaussian
// elimination, done for a block of lines at once.
type lineSolver struct {
	box   *Box
	block int // lines at a time
	// inverses and rights hold, for each point of the block, the inverse of its
	// pivot and its right side. They have a row of zeros at each end.
	inverses, rights vector.Span
	beside           [2]vector.Span // m at the points before and after, along the line
	line             slab.Around
	// suspects has, for each line of the block, a position at which its step may be disjoint, or 0.
	suspects []int
}

func newLineSolver(b *Box) *lineSolver {
	block := min(b.Lines.Own(0).Len(), layout.ChunkSize)
	size := block * b.Window[0].Len()
	return &lineSolver{
		box: b, block: block, inverses: vector.NewSpan(size), rights: vector.NewSpan(size),
		beside: [2]vector.Span{vector.NewSpan(block), vector.NewSpan(block)}, suspects: make([]int, block),
	}
}

// UpdateLines takes a step on each line of one parity (0 or 1) in the layout, which is one colour.
func (b *Box) UpdateLines(parity int) {
	z, own := b.lines, b.Lines.Own(parity)
	for first := own.Lo; first < own.Hi; first += z.block {
		n := min(z.block, own.Hi-first)
		for _, t := range b.steps {
			z.eliminate(t, first, n)
			z.substitute(t, first, n)
			z.confirmSuspects(t)
		}
	}
}

// eliminate runs forward along n lines that start at first.
func (z *lineSolver) eliminate(t *step, first, n int) {
	b := z.box
	for i := 1; i < b.Window[0].Len()-1; i++ {
		at := first + i*b.Lines.Pitch()
		b.stencil.Move(at, n)
		b.stencil.Around(&z.line, b.X)
		for end, buffer := range z.beside {
			x, buffer := z.line[end], buffer.Cut(0, n)
			t.from.choose(buffer.Hi(), x)
			vector.Centre(buffer, buffer.Hi(), x, b.UnknownMask[at+b.stencil.Offsets[end]:])
			z.line[end] = buffer
		}
		x, d, r := b.X.Cut(at, n), z.inverses.Cut(i*z.block, n), z.rights.Cut(i*z.block, n)
		m, f, g := t.evaluate(at, x)
		b.stencil.Apply(r, t.fScale, f, m, &z.line)
		b.diagonal(d, t, g, x, &z.line)
		if t.operator != Newton {
			r.Copy(t.applyKrawczyk(x, m, r, d))
			d.Copy(vector.Thin(t.spare.Lo()))
		}
		before := (i - 1) * z.block
		vector.Eliminate(d, r, b.UnknownMask[at:], b.stencil.Weights[0], b.stencil.FromBefore(),
			z.inverses.Cut(before, n), z.rights.Cut(before, n))
	}
}

// substitute runs back along the lines, and narrows them.
func (z *lineSolver) substitute(t *step, first, n int) {
	b := z.box
	for i := b.Window[0].Len() - 2; i > 0; i-- {
		at := first + i*b.Lines.Pitch()
		b.stencil.Move(at, n)
		x, m := b.X.Cut(at, n), t.centre[:n]
		t.from.choose(m, x)
		disjoint, changed, skipped, width := vector.Substitute(x, b.UnknownMask[at:], t.skip, m,
			z.rights.Cut(i*z.block, n), z.inverses.Cut(i*z.block, n), b.stencil.Weights[1], z.rights.Cut((i+1)*z.block, n))
		if skipped {
			b.stencil.Around(&b.around, b.X)
		}
		for lane := 0; disjoint && lane < n; lane++ {
			if t.skip[lane] != 0 {
				z.suspects[lane] = at + lane
			}
		}
		b.record(t, changed, skipped, width)
	}
}

func (z *lineSolver) confirmSuspects(t *step) {
	for lane, at := range z.suspects {
		if at != 0 {
			z.box.confirmLine(z.box.Point(at), t.from)
			z.suspects[lane] = 0
		}
	}
}
