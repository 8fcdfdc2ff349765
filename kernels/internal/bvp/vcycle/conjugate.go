package vcycle

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/approx"
	"github.com/pincer/pincer/kernels/internal/arith/exactsum"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// conjugate is the state of flexible conjugate gradients (Notay, 2000), which
// repair the few slow modes that a cycle leaves with jumps, holes or c < 0. They must be flexible
// since the cycle, which over-relaxes only on the way up, is not a symmetric preconditioner.
type conjugate struct {
	p, q, sum *array // the direction, the matrix times it, and all steps together
	products
}

// Solve goes on until no entry of the residual is above the target, or for the
// given number of cycles. It uses up RightSide. It passes on each step alpha·p as it is
// made, since their sum in single precision would be less accurate than the residual says.
// It stops early if it finds that the system is not positive definite.
func (s *Solver) Solve(
	target float64, most int, step func(alpha float64, p []float32),
) (cycles int, definite bool, err error) {
	if !s.top.symmetric() {
		return s.solveGeneral(target, most, step)
	}
	if s.cg == nil {
		s.cg = &conjugate{s.top.c.like(), s.top.c.like(), s.top.c.like(), newProducts()}
	}
	g, l := s.cg, s.top
	s.step = g.sum
	clear(g.sum.Data)
	for curvature, left := 0.0, []float64{2 * target}; cycles < most && left[0] > target; {
		if err := l.vCycle(); err != nil {
			return cycles, false, err
		}
		cycles++
		var slope float64
		if curvature, slope, err = s.nextDirection(curvature); err != nil || !(curvature > 0) {
			return cycles, curvature == 0, err // at 0 nothing is left to solve
		}
		alpha := float32(slope / curvature)
		left[0] = 0
		for k := l.rhsOwned.Lo; k < l.rhsOwned.Hi; k++ {
			approx.Axpy(g.sum.layer(k), alpha, g.p.layer(k), g.sum.layer(k))
			left[0] = max(left[0], float64(approx.Axpy(l.r.layer(k), -alpha, g.q.layer(k), l.r.layer(k))))
		}
		step(float64(alpha), s.from(g.p, l.rhsOwned.Lo-1))
		if err := comm.AllReduce(s.c, left, comm.Max); err != nil {
			return cycles, false, err
		}
	}
	return cycles, true, nil
}

// nextDirection sets p = e + β·p, for the cycle's result e and β = −e·q/last, and then q = J·p.
// last is the curvature p·q of the direction before, or 0 if there is none. It returns p·q and p·r.
func (s *Solver) nextDirection(last float64) (curvature, slope float64, err error) {
	g, l := s.cg, s.top
	var eq, pq, pr exactsum.Sum
	if last > 0 {
		for k := l.rhsOwned.Lo; k < l.rhsOwned.Hi; k++ {
			eq.Add(g.dot(l.e.layer(k), g.q.layer(k)))
		}
		if err := exactsum.AllReduce(s.c, &eq); err != nil {
			return 0, 0, err
		}
	}
	beta, layers := float32(-eq.Float()/last), l.within(l.rhsOwned, 1)
	for k := layers.Lo; k <= layers.Hi && layers.Len() > 0; k++ {
		if layers.Has(k) && last > 0 {
			approx.Axpy(g.p.layer(k), beta, g.p.layer(k), l.e.layer(k))
		} else if layers.Has(k) {
			copy(g.p.layer(k), l.e.layer(k))
		}
		if l.rhsOwned.Has(k - 1) {
			l.apply(g.q, l.c, g.p, k-1)
			pq.Add(g.dot(g.p.layer(k-1), g.q.layer(k-1)))
			pr.Add(g.dot(g.p.layer(k-1), l.r.layer(k-1)))
		}
	}
	err = exactsum.AllReduce(s.c, &pq, &pr)
	return pq.Float(), pr.Float(), err
}

// products are the partial sums of a dot product.
type products []float32

func newProducts() products { return vector.Make[float32](16 * lanes) }

// dot adds its products in an order that does not depend on the kernels' width.
func (p products) dot(a, b []float32) (sum float64) {
	products := p[:min(len(a), len(p))]
	clear(products)
	for at := 0; at < len(a); at += len(products) {
		approx.AddProduct(products[:min(len(products), len(a)-at)], a[at:], b[at:])
	}
	for i := lanes; i < len(products); i += lanes {
		approx.Axpy(products[:lanes], 1, products[i:], products)
	}
	for _, x := range products[:lanes] {
		sum += float64(x)
	}
	return sum
}
