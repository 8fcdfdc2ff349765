package oracle

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Solve returns the solution that Newton's method finds from a constant, as a C
// array, with the offsets of its unknowns. It is right to about 60 digits. The
// solution is nil if the method does not converge.
func (p *Problem) Solve(from float64) (u []*big.Float, unknowns []int) {
	return p.SolveFrom(func(int) *big.Float { return Of(from) })
}

// SolveFrom is Solve with a start for each offset.
//
// If F takes a root of u, the method works on s = that root, in which the equations are smooth.
func (p *Problem) SolveFrom(start func(at int) *big.Float) (u []*big.Float, unknowns []int) {
	u = make([]*big.Float, p.Size())
	var equations []equation
	var s []*big.Float
	for at := range u {
		place := p.Place(at)
		if u[at] = p.given(place); u[at] == nil {
			s = append(s, p.root.of(start(at)))
			u[at] = p.root.undo(s[len(s)-1])
			equations, unknowns = append(equations, p.equation(place)), append(unknowns, at)
		}
	}
	if len(equations) == 0 {
		return nil, nil
	}
	var factors mat.LU
	step := mat.NewVecDense(len(equations), nil)
	for round, size := 0, 1.0; round < 200; round++ {
		r, terms := residual(equations, u)
		if size > 1e-12 {
			factors.Factorize(p.jacobian(equations, terms, u, s))
		}
		if factors.SolveVecTo(step, false, r) != nil {
			break
		}
		if size = mat.Norm(step, math.Inf(1)); size < 1e-65 {
			return p.withinDomain(u), unknowns
		}
		damping := max(1, size)
		if p.linear {
			damping = 1
		}
		for i, e := range equations {
			s[i] = Sub(s[i], Of(step.AtVec(i)/damping))
			u[e.at] = p.root.undo(s[i])
		}
	}
	return nil, nil
}

// withinDomain returns nil if F would take the root of a negative u, and clears what is negative only by rounding.
func (p *Problem) withinDomain(u []*big.Float) []*big.Float {
	if p.root == nil {
		return u
	}
	if slices.ContainsFunc(u, func(x *big.Float) bool { return Float(x) < -1e-60 }) {
		return nil
	}
	for at, x := range u {
		if x.Sign() < 0 {
			u[at] = Of(0)
		}
	}
	return u
}

// residual also returns the terms of each equation: its gains, and then the rest.
func residual(equations []equation, u []*big.Float) (r *mat.VecDense, terms [][]*big.Float) {
	r, terms = mat.NewVecDense(len(equations), nil), make([][]*big.Float, len(equations))
	for i, e := range equations {
		for n, at := range e.neighbours {
			terms[i] = append(terms[i], e.gains[n](u[e.at], u[at]))
		}
		terms[i] = append(terms[i], e.rest(u[e.at]))
		sum := Of(0)
		for _, term := range terms[i] {
			sum.Add(sum, term)
		}
		r.SetVec(i, Float(sum))
	}
	return r, terms
}

// jacobian has the difference quotients of the equations in s.
func (p *Problem) jacobian(equations []equation, terms [][]*big.Float, u, s []*big.Float) *mat.Dense {
	const h = 0x1p-100
	number, moved := map[int]int{}, make([]*big.Float, len(s))
	for i, e := range equations {
		number[e.at], moved[i] = i, p.root.undo(Add(s[i], Of(h)))
	}
	j := mat.NewDense(len(equations), len(equations), nil)
	for i, e := range equations {
		rise := Sub(e.rest(moved[i]), terms[i][len(e.gains)])
		for n, at := range e.neighbours {
			rise = Add(rise, Sub(e.gains[n](moved[i], u[at]), terms[i][n]))
			if column, unknown := number[at]; unknown {
				j.Set(i, column, Float(Sub(e.gains[n](u[e.at], moved[column]), terms[i][n]))/h)
			}
		}
		j.Set(i, i, Float(rise)/h)
	}
	return j
}
