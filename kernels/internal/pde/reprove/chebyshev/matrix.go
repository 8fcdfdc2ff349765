package chebyshev

import (
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

// A Series is a polynomial in one variable, by its Chebyshev coefficients.
type Series []*exact.Number

// TimesLinear returns s·(a + b·ξ), by ξ·T_i = (T_{i+1} + T_{|i−1|})/2. A nil b stands for no such term.
func (s Series) TimesLinear(a, b *exact.Number) Series {
	result := make(Series, len(s))
	for i, c := range s {
		result[i] = exact.Mul(a, c)
	}
	if b == nil {
		return result
	}
	result = append(result, Point(0).Number())
	halfB := exact.Mul(b, Point(0.5).Number())
	for i, c := range s {
		share := exact.Mul(halfB, c)
		for _, j := range [2]int{i + 1, max(i-1, 1-i)} {
			result[j] = exact.Add(result[j], share)
		}
	}
	return result
}

// Plus returns s + t, where t is not the longer.
func (s Series) Plus(t Series) Series {
	result := slices.Clone(s)
	for i, c := range t {
		result[i] = exact.Add(result[i], c)
	}
	return result
}

// A Matrix changes the basis along one axis. Its columns are the old basis in the new one.
//
// Let each entry m be given a size μ ≥ |m|, such that it is within 2u·μ of the true entry. A sum of n products
// is then within (n + 2)·u·Σ μ·|c| of the true one, to first order. With a matrix along each axis these factors
// add up, and the sizes multiply.
type Matrix struct {
	rows [][]float64
	// weights has, for each column, a bound on the function with the coefficients ±μ in the new basis.
	weights []float64
}

// leastSize keeps a product of three weights clear of underflow.
const leastSize = 0x1p-300

// NewMatrix returns the matrix from a basis, given as series of one length, to the Chebyshev basis.
func NewMatrix(basis []Series) *Matrix {
	return newMatrix(basis, func(weight, size float64) float64 { return weight + size })
}

func newMatrix(columns []Series, include func(weight, size float64) float64) *Matrix {
	m := &Matrix{weights: make([]float64, len(columns))}
	for range columns[0] {
		m.rows = append(m.rows, make([]float64, len(columns)))
	}
	for j, column := range columns {
		for i, entry := range column {
			centre, radius := SpanOf(entry).Ball()
			m.rows[i][j] = centre
			m.weights[j] = include(m.weights[j], max(math.Abs(centre), radius/(2*roundoff), leastSize))
		}
	}
	return m
}

// Columns returns how many there are. A nil matrix is the identity of order 1.
func (m *Matrix) Columns() int {
	if m == nil {
		return 1
	}
	return len(m.weights)
}

// contract returns Σ c_ijk·a_i·b_j·d_k, for one list of factors from each matrix.
func contract(c []float64, matrices [3]*Matrix, factors func(*Matrix) []float64) (total float64) {
	along := [3][]float64{{1}, {1}, {1}}
	for axis, m := range matrices {
		if m != nil {
			along[axis] = factors(m)
		}
	}
	for _, d := range along[2] {
		for _, b := range along[1] {
			total += b * d * dot(along[0], c)
			c = c[len(along[0]):]
		}
	}
	return total
}

// weigh returns Σ |c|·(the weights of its columns).
func weigh(c []float64, matrices [3]*Matrix) float64 {
	sizes := make([]float64, len(c))
	for i, x := range c {
		sizes[i] = math.Abs(x)
	}
	return contract(sizes, matrices, func(m *Matrix) []float64 { return m.weights })
}

// transform applies a matrix along each axis that has one. It returns a bound on the change that rounding makes
// to the function. The terms of second order in u are far below what function above adds.
func (p polynomial) transform(matrices [3]*Matrix) (result polynomial, lost float64) {
	result = p
	roundings := 0
	for axis, m := range matrices {
		if m != nil {
			result = m.apply(result, axis)
			roundings += m.Columns() + 2
		}
	}
	return result, above(float64(roundings) * roundoff * weigh(p.c, matrices))
}

func (m *Matrix) apply(p polynomial, axis int) polynomial {
	size := p.size
	size[axis] = len(m.rows)
	result := newPolynomial(size)
	stride := [3]int{1, size[0], size[0] * size[1]}[axis]
	into := result.c
	line := make([]float64, m.Columns())
	for slab := range slices.Chunk(p.c, stride*m.Columns()) {
		for first := range stride {
			for j := range line {
				line[j] = slab[first+j*stride]
			}
			for i, row := range m.rows {
				into[first+i*stride] = dot(row, line)
			}
		}
		into = into[stride*len(m.rows):]
	}
	return result
}

// dot returns Σ a_i·b_i. The case of the splines' eight coefficients is spelt out for speed.
func dot(a, b []float64) (total float64) {
	if len(a) == 8 && len(b) >= 8 {
		return (a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3]) + (a[4]*b[4] + a[5]*b[5] + a[6]*b[6] + a[7]*b[7])
	}
	for i, x := range a {
		total += x * b[i]
	}
	return total
}

// FromBasis returns the model of Σ c·B_i(ξ)·B_j(η)·B_k(ζ), for bases that are not negative and add up to 1.
// An axis without a matrix has one coefficient.
//
// About the mean is taken off the coefficients first, so that the rounding is in proportion to how much they vary.
func FromBasis(coefficients []Span, bases [3]*Matrix) *Model {
	p := newPolynomial([3]int{bases[0].Columns(), bases[1].Columns(), bases[2].Columns()})
	for i, c := range coefficients {
		p.c[i] = c.Lo
	}
	mean := contract(p.c, bases, func(m *Matrix) []float64 { return m.rows[0] })
	errors := make([]float64, len(p.c))
	for i, c := range coefficients {
		p.c[i] -= mean
		errors[i] = c.Hi - c.Lo + roundoff*math.Abs(p.c[i])
	}
	p, lost := p.transform(bases)
	p.c[0] += mean
	lost += min(slices.Max(errors), weigh(errors, bases)) + roundoff*math.Abs(p.c[0])
	return newModel(p, above(lost), HullOf(coefficients))
}

// Sharpened narrows the values to the hull of the polynomial's Bernstein coefficients, and the radius.
func (m *Model) Sharpened() *Model {
	if m == nil || m.isConstant() {
		return m
	}
	var matrices [3]*Matrix
	for axis, n := range m.size {
		if n > 1 {
			matrices[axis] = toBernstein[n]()
		}
	}
	variation := polynomial{m.size, slices.Clone(m.c)}
	variation.c[0] = 0
	p, lost := variation.transform(matrices)
	hull := Span{slices.Min(p.c), slices.Max(p.c)}
	return m.narrowed(hull.Add(within(lost)).Add(within(m.radius)).Add(Point(m.c[0])))
}

// toBernstein has those matrices by their order.
var toBernstein = func() (matrices []func() *Matrix) {
	for n := range maxTerms + 1 {
		matrices = append(matrices, sync.OnceValue(func() *Matrix { return bernstein(n) }))
	}
	return matrices
}()

// bernstein has the coefficients of each T_j in the Bernstein basis of degree d = n − 1:
//
//	b_k = Σ_i (−1)^(j−i)·C(2j, 2i)·C(d − j, k − i) / C(d, k).
//
// That basis is not negative and adds up to 1, so a function is bounded by its largest coefficient.
func bernstein(n int) *Matrix {
	binomial := func(n, k int) int64 { return new(big.Int).Binomial(int64(n), int64(k)).Int64() }
	columns := make([]Series, n)
	for j := range n {
		for k := range n {
			var total int64
			for i := range min(j, k) + 1 {
				sign := int64(1 - (j-i)%2*2)
				total += sign * binomial(2*j, 2*i) * binomial(n-1-j, k-i)
			}
			columns[j] = append(columns[j], exact.Rat(big.NewRat(total, binomial(n-1, k))))
		}
	}
	return newMatrix(columns, func(weight, size float64) float64 { return max(weight, size) })
}
