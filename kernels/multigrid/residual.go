package multigrid

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/slab"
)

// A residual is what is known of F(u). The values themselves are loaded into the
// workspace, as the right side −F/scale.
type residual struct {
	norm   float64   // the greatest size; +Inf if F is undefined somewhere
	noise  float64   // the greatest width of F's enclosure; 0 where that comes from ranges
	scale  float64   // a power of two near norm, which keeps the values within single precision
	byBand []float64 // the greatest size in each of the solver's bands, over scale
	stamp  stamp
}

func (r residual) isUndefined() bool { return math.IsInf(r.norm, 1) }

// bound is about the greatest size in F's enclosure.
func (r residual) bound() float64 { return r.norm + r.noise }

const (
	// singleRange is how far from 1 the scaled norm may be before the values are loaded again.
	singleRange = 1e8
	// mostLoadings ends that where no scale fits, as for a norm of half the least double.
	mostLoadings = 4
)

// evaluateResidual computes F(u), and loads it.
func (n *newton) evaluateResidual() error {
	if err := n.s.prover.ExchangeHalos(n.u.Hi, n.u.Lo); err != nil {
		return err
	}
	if n.s.system.Facts.Quasilinear && n.s.pooled != n.s.linear { // only a matrix has room for a right side
		if err := n.loadFirstJacobian(); err != nil {
			return err
		}
	}
	// The last norm is the first guess at the scale.
	r := &n.residual
	for loadings := 1; ; loadings++ {
		var dst []float32
		dst, r.stamp = n.s.linear.overwriteRightSide()
		r.scale = powerOfTwo(r.norm)
		upperWeight := float64(n.u.end)
		found, err := n.s.packResidual(dst, &n.u, (upperWeight-1)/r.scale, -upperWeight/r.scale)
		r.norm, r.byBand = found.largest*r.scale, found.byBand
		if found.undefined {
			r.norm = math.Inf(1)
		}
		if n.u.end == middle {
			r.noise = found.width
		}
		inRange := found.largest < singleRange && (found.largest > 1/singleRange || found.largest == 0)
		if err != nil || found.undefined || inRange || powerOfTwo(r.norm) == r.scale || loadings == mostLoadings {
			return err
		}
	}
}

// packResidual stores wLo·lo + wHi·hi for the ends of F(u).
func (s *solver) packResidual(dst []float32, u *iterate, wLo, wHi float64) (norms, error) {
	facts := s.system.Facts
	if facts.Constant && facts.Symmetric && s.system.Dim > 1 && !u.isDoubleDouble() && !s.system.Problem.Ranged {
		return s.packConstantResidual(dst, u.Hi, wLo, wHi)
	}
	return s.pack(dst, func(first, n int) vector.Span { return s.prover.Residual(&u.Guess, first, n) }, wLo, wHi, 0)
}

// packConstantResidual is the fast path of packResidual. It applies the stencil in plain
// doubles: while u is one double, its own rounding is far larger than the error of that.
func (s *solver) packConstantResidual(dst []float32, u []float64, wLo, wHi float64) (norms, error) {
	var w [3]float64
	for axis, weight := range s.system.Weights[:s.system.Dim] {
		w[axis] = (wLo + wHi) * weight.Value.Mid()
	}
	scale, _ := slab.Factor(s.system.Source)
	wLo, wHi = wLo*scale.Mid(), wHi*scale.Mid()
	found, err := s.packBy(func(at, n int) (largest, mostNegative, width float64, undefined bool) {
		_, source := s.prover.Source(at, vector.Thin(u[at:at+n]))
		r, unknown, to := dst[at:at+n], s.slab.UnknownMask[at:], s.prover.Rows.Neighbours(at)
		if s.system.Dim == 2 {
			return approx.PackResidual4(r, unknown, source, wLo, wHi, u[at:],
				w[0], u[at+to[0]:], u[at+to[1]:], w[1], u[at+to[2]:], u[at+to[3]:])
		}
		return approx.PackResidual6(r, unknown, source, wLo, wHi, u[at:],
			w[0], u[at+to[0]:], u[at+to[1]:], w[1], u[at+to[2]:], u[at+to[3]:], w[2], u[at+to[4]:], u[at+to[5]:])
	})
	found.width *= scale.Mag()
	return found, err
}
