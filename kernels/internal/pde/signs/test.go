package signs

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// A Prover tests certificates for one problem. Its methods are called on all ranks, and each takes a slab of the cells.
type Prover struct {
	comm   comm.Comm
	layout *patch.Layout
	// These are kept from the last certificate.
	cover    *spline.Cover
	clamp    interval.Interval
	formulas []*model.Formula // by piece
}

// NewProver returns one for a layout.
func NewProver(c comm.Comm, l *patch.Layout) *Prover { return &Prover{comm: c, layout: l} }

// A Shortfall says by how much the worse of the two signs may be wrong. It has a list for each piece of the layout,
// which are its Patches and then its Faces, with a number for each box of its region. That is 0 where both
// signs are proved, and +Inf where a formula is not proved defined.
type Shortfall [][]float64

// IsNone reports whether all signs are proved.
func (s Shortfall) IsNone() bool {
	isShort := func(x float64) bool { return x != 0 }
	return !slices.ContainsFunc(s, func(piece []float64) bool { return slices.ContainsFunc(piece, isShort) })
}

// Region returns the rank's slab of a piece of the layout.
func Region(c comm.Comm, cover *spline.Cover, piece int) spline.Region {
	r := cover.Piece(piece)
	r.Rank, r.Ranks = c.Rank(), c.Size()
	return r
}

// take gives all ranks the certificate of rank 0, so that they speak of the same splines, and prepares for it.
func (p *Prover) take(c *spline.Certificate) (*spline.Certificate, error) {
	c, err := spline.Broadcast(p.comm, c)
	if err != nil {
		return nil, err
	}
	if err := c.Validate(p.layout); err != nil {
		return nil, err
	}
	if p.cover == nil || !p.cover.Mesh.Equal(c.Mesh) {
		p.cover = spline.NewCover(p.layout, c.Mesh)
	}
	if p.formulas == nil || p.clamp != c.Clamp {
		p.clamp, p.formulas = c.Clamp, nil
		for _, inside := range p.layout.Patches {
			n := Interior(p.layout, inside, Clamped(inside.K, c.Clamp), Clamped(inside.F, c.Clamp))
			p.formulas = append(p.formulas, model.Compile(n))
		}
		for _, f := range p.layout.Faces {
			p.formulas = append(p.formulas, model.Compile(OnFace(f, c.Clamp)))
		}
	}
	return c, nil
}

// Measure returns the shortfall of rank 0's certificate. For L = U, that bounds the residual.
func (p *Prover) Measure(c *spline.Certificate) (Shortfall, error) {
	c, err := p.take(c)
	if err != nil {
		return nil, err
	}
	return p.shortfall(c)
}

func (p *Prover) shortfall(c *spline.Certificate) (Shortfall, error) {
	same := slices.Equal(c.Lower.Head, c.Upper.Head) && slices.Equal(c.Lower.Tail, c.Upper.Tail)
	return eachBox(p.comm, p.cover, 1, func(piece int, r spline.Region, short []float64) {
		test := func(s spline.Spline, ends model.Ends) {
			p.formulas[piece].Enclose(r, []spline.Field{s.Times(1)}, ends, func(box int, e model.Enclosure) {
				if ends&model.Lower != 0 {
					short[box] = max(short[box], -e.Range.Lo)
				}
				if ends&model.Upper != 0 {
					short[box] = max(short[box], e.Range.Hi)
				}
			})
		}
		if same {
			test(c.Upper, model.Both)
		} else {
			test(c.Upper, model.Lower)
			test(c.Lower, model.Upper)
		}
		for box := range short {
			if !math.IsInf(short[box], -1) {
				short[box] = max(short[box], 0)
			}
		}
	})
}

// eachBox gives all ranks so many numbers for each box of each piece. They start as −Inf, and a rank raises those of its
// slab. One that no rank has raised ends as +Inf, so a box that was left out cannot pass for proved.
func eachBox(c comm.Comm, cover *spline.Cover, count int, raise func(int, spline.Region, []float64)) ([][]float64, error) {
	pieces := make([][]float64, len(cover.Layout.Patches)+len(cover.Layout.Faces))
	var all []float64
	for piece := range pieces {
		r := Region(c, cover, piece)
		pieces[piece] = slices.Repeat([]float64{math.Inf(-1)}, count*r.Len())
		raise(piece, r, pieces[piece])
		all = append(all, pieces[piece]...)
	}
	if err := comm.AllReduce(c, all, comm.Max); err != nil {
		return nil, err
	}
	for i, x := range all {
		if !(x > math.Inf(-1)) {
			all[i] = math.Inf(1)
		}
	}
	for piece, own := range pieces {
		pieces[piece], all = all[:len(own)], all[len(own):]
	}
	return pieces, nil
}
