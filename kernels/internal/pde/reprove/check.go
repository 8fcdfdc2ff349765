package reprove

import (
	"math"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/reprove/chebyshev"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// Check returns nil if it proves the certificate and the claims.
func Check(p *grid.Problem, certificate *spline.Certificate, claims *Claims) *Failure {
	c, failure := newChecker(p, certificate, claims)
	if failure != nil {
		return failure
	}
	// Each step may rely on those before it.
	for _, step := range []func() *Failure{
		c.checkLayout, c.checkOrder, c.checkHypotheses, c.checkSigns, c.checkRange,
		c.checkSaved, c.checkAt, c.checkExtremes, c.checkMean, c.checkIntegrals, c.checkFluxes,
	} {
		if failure := step(); failure != nil {
			return failure
		}
	}
	return nil
}

type checker struct {
	problem       *grid.Problem
	layout        *patch.Layout
	claims        *Claims
	clamp, within span // the certificate's Clamp and Range

	segments  [][]*segment      // by axis
	blocks    map[[3]int]*block // by their segments
	patches   []*piece
	pieces    []*piece // the patches, and then the faces
	dirichlet map[*block][]*patch.Face
}

func newChecker(p *grid.Problem, certificate *spline.Certificate, claims *Claims) (*checker, *Failure) {
	if len(p.Fields) > 0 {
		return nil, &Failure{Message: "a problem with fields has values only at grid points"}
	}
	var integrands []*expr.Node
	for _, integral := range claims.Integrals {
		integrands = append(integrands, integral.Integrand)
	}
	l, err := patch.Cut(p, integrands)
	if err == nil {
		err = certificate.Validate(l)
	}
	if err != nil {
		return nil, &Failure{Message: err.Error()}
	}
	if failure := checkBreaks(l); failure != nil {
		return nil, failure
	}
	c := &checker{
		problem: p, layout: l, claims: claims, clamp: span(certificate.Clamp), within: span(certificate.Range),
		segments: make([][]*segment, l.Dim), blocks: map[[3]int]*block{}, dirichlet: map[*block][]*patch.Face{},
	}
	for axis, breaks := range l.Breaks {
		for i, knots := range certificate.Mesh[axis] {
			c.segments[axis] = append(c.segments[axis], &segment{
				axis: axis, knots: knots, first: certificate.Mesh.First(axis, i),
				from: shared(chebyshev.ExactConstant(breaks[i])), to: shared(chebyshev.ExactConstant(breaks[i+1])),
			})
		}
	}
	for _, inside := range l.Patches {
		c.blocks[inside.Segment] = newBlock(inside, certificate, c.segments)
		c.patches = append(c.patches, &piece{block: c.blocks[inside.Segment]})
	}
	c.pieces = append(c.pieces, c.patches...)
	for _, f := range l.Faces {
		side := &piece{block: c.blocks[f.Patch.Segment], face: f}
		if f.Beyond != nil {
			side.beyond = c.blocks[f.Beyond.Segment]
		}
		if f.Value != nil {
			c.dirichlet[side.block] = append(c.dirichlet[side.block], f)
		}
		c.pieces = append(c.pieces, side)
	}
	return c, nil
}

var undefined = chebyshev.Point(math.NaN())

func pair(ends [2]float64) span { return span{Lo: ends[0], Hi: ends[1]} }
