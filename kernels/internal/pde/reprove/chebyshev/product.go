package chebyshev

import (
	"cmp"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr"
)

// An Arithmetic has the operations that cut a series short. One goroutine at a time may use it.
type Arithmetic struct {
	// Cutoff is the size, relative to the result, below which a term goes into the radius. Any is sound.
	Cutoff    float64
	known     map[call]Span
	constants map[*expr.Node]*Model
}

// A term is one of a polynomial, in a list by rising size.
type term struct {
	degrees [3]int
	c       float64
	upToIt  float64 // Σ|c| over the list, up to and with this term
}

// sorted returns the terms of at least a given size, and Σ|c| over the others.
func (p polynomial) sorted(least float64) (terms []term, rest float64) {
	for degrees, c := range p.terms {
		if math.Abs(c) < least {
			rest += math.Abs(c)
		} else {
			terms = append(terms, term{degrees: degrees, c: c})
		}
	}
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(math.Abs(a.c), math.Abs(b.c)) })
	total := 0.0
	for i := range terms {
		total += math.Abs(terms[i].c)
		terms[i].upToIt = total
	}
	return terms, rest
}

// Mul returns a·b. For their polynomials P and Q,
//
//	|a·b − P·Q| ≤ |a − P|·|b| + |P|·|b − Q|.
func (ar *Arithmetic) Mul(a, b *Model) *Model { return mul(a, b, ar.Cutoff) }

func mul(a, b *Model, cutoff float64) *Model {
	switch {
	case a == nil || b == nil:
		return nil
	case a.isConstant():
		return Scale(b, a.values)
	case b.isConstant():
		return Scale(a, b.values)
	}
	p, lost := multiply(a.polynomial, b.polynomial, cutoff)
	return newModel(p, above(lost+a.radius*b.values.Magnitude()+norm(a.c)*b.radius), a.values.Mul(b.values))
}

// multiply returns about P·Q, and a sum that bounds the difference. It takes small terms first, so that the
// partial sums, to which the rounding is proportional, stay small until the end.
func multiply(p, q polynomial, cutoff float64) (result polynomial, lost float64) {
	normP, normQ := norm(p.c), norm(q.c)
	termsP, restP := p.sorted(cutoff * normP)
	termsQ, restQ := q.sorted(cutoff * normQ)
	lost = restP*normQ + normP*restQ

	// Each term of P meets those of Q from some index on.
	from := len(termsQ)
	starts := make([]int, len(termsP))
	var size, highest [3]int
	for i, s := range termsP {
		for from > 0 && math.Abs(s.c/normP*termsQ[from-1].c) >= cutoff*normQ {
			from--
			for axis, degree := range termsQ[from].degrees {
				highest[axis] = max(highest[axis], degree)
			}
		}
		starts[i] = from
		for axis, degree := range s.degrees {
			size[axis] = max(size[axis], min(degree+highest[axis], maxTerms-1))
		}
	}
	result = newPolynomial([3]int{size[0] + 1, size[1] + 1, size[2] + 1})
	for i, s := range termsP {
		if starts[i] > 0 {
			lost += math.Abs(s.c) * termsQ[starts[i]-1].upToIt
		}
		for _, t := range termsQ[starts[i]:] {
			lost += result.addProduct(s, t)
		}
	}
	return result, lost
}

// addProduct adds that of two terms, by T_i·T_j = (T_{i+j} + T_{|i−j|})/2 along each axis. It returns a bound on
// the rounding of the product and of each sum, or the whole product if its degree is too high.
func (p polynomial) addProduct(s, t term) (lost float64) {
	c := s.c * t.c
	share := c
	var offsets [8]int
	count, stride := 1, 1
	for axis, i := range s.degrees {
		j := t.degrees[axis]
		if i+j >= p.size[axis] {
			return math.Abs(c)
		}
		for n := range count {
			offsets[count+n] = offsets[n] + max(i-j, j-i)*stride
			offsets[n] += (i + j) * stride
		}
		if i > 0 && j > 0 {
			count *= 2
			share /= 2
		}
		stride *= p.size[axis]
	}
	rounded := math.Abs(c)
	for _, at := range offsets[:count] {
		p.c[at] += share
		rounded += math.Abs(p.c[at])
	}
	return roundoff * rounded
}

// power returns aⁿ for n ≥ 0, by squaring.
func (ar *Arithmetic) power(a *Model, n int) *Model {
	if a == nil {
		return nil
	}
	result := Constant(whole(1))
	for square, rest := a, n; rest > 0; rest /= 2 {
		if rest%2 == 1 {
			result = ar.Mul(result, square)
		}
		if rest > 1 {
			square = ar.Mul(square, square)
		}
	}
	return result.narrowed(a.values.power(n))
}
