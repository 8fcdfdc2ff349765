package spline

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/partition"
)

// largest is the limit of a derivative's coefficients. Below it, no sum over B-splines overflows.
const largest = 0x1p1000

// A summation evaluates Σ c_ijk·B_i·B_j·B_k for one source, an axis at a time. Its arrays are by position
// in a batch's Strips.
type summation struct {
	strips       []*Strip
	orders       [3]int
	first, count [3]int      // of the coefficients that the slab needs, within the segments
	block        vector.Span // those of the derivative
	// partial[p] is summed over the positions up to p. It has a run of values for each coefficient of the later ones.
	partial [3]vector.Span
	run     [3]int
	zero    vector.Span
}

func newSummation(r Region, source Source, strips []*Strip, own [3]partition.Range) *summation {
	s := &summation{strips: slices.Clone(strips), count: [3]int{1, 1, 1}}
	run := Lanes
	for position, strip := range strips {
		if source.Beyond && strip.Axis == r.Beyond.Axis {
			strip = r.Beyond
			s.strips[position] = strip
		}
		if strip.Axis == source.Axis {
			s.orders[position] = source.Order
		}
		least, most := math.MaxInt, 0
		for _, w := range strip.Windows[own[position].Lo:own[position].Hi] {
			least, most = min(least, w.Cell), max(most, w.Cell)
		}
		s.first[position], s.count[position] = least, most-least+Degree+1
		run *= strip.Nodes
		s.run[position] = run
	}
	s.zero = NewSpan(run)
	for position, runs := range []int{s.count[1] * s.count[2], s.count[2], 1}[:len(strips)] {
		s.partial[position] = NewSpan(runs * s.run[position])
	}
	s.differentiate(r.Mesh, source)
	return s
}

func (s *summation) result() vector.Span { return s.partial[len(s.strips)-1] }

// differentiate finds the coefficients of the source. The derivative of a spline of degree d is one of degree
// d − 1 on the same knots, and its coefficient i is d·(cᵢ₊₁ − cᵢ)/(tᵢ₊₁ − tᵢ₊₁₋d), over the segment's length.
// Each term's first differences are taken before the terms are added, since between near numbers they are exact.
// The block keeps its shape, so its last layers along the axis hold numbers that are only multiplied by 0.
func (s *summation) differentiate(m Mesh, source Source) {
	n := s.count[0] * s.count[1] * s.count[2]
	position := slices.IndexFunc(s.strips, func(strip *Strip) bool { return strip.Axis == source.Axis })
	step := [3]int{1, s.count[0], s.count[0] * s.count[1]}[position]
	difference := func(dst, a vector.Span) { vector.Sub(dst.Cut(0, n-step), a.Cut(step, n-step), a) }

	s.block = NewSpan(n)
	picked, scratch := make([]float64, n), NewSpan(n)
	for _, term := range source.Field {
		s.pick(picked, m, term.Coefficients)
		values, weight := vector.Thin(picked), interval.Point(term.Weight)
		if source.Order > 0 {
			difference(scratch, values)
			values = scratch
		}
		vector.AddScaled(s.block, values.Facing(weight), weight, s.block)
	}
	for order := 1; order <= source.Order; order++ {
		if order > 1 {
			difference(scratch, s.block)
			s.block, scratch = scratch, s.block
		}
		s.fillFactors(scratch, position, step, Degree+1-order)
		vector.Mul(s.block, s.block, scratch)
	}
	for i := range n {
		if c := s.block.At(i); !(c.Lo > -largest && c.Hi < largest) {
			s.block.Fill(vector.Undefined())
			return
		}
	}
}

// fillFactors stores what the differences of a spline of some degree are multiplied by.
func (s *summation) fillFactors(dst vector.Span, position, step, degree int) {
	strip, count := s.strips[position], s.count[position]
	for j := range count {
		factor := interval.Point(0)
		if j < count-(Degree+1-degree) {
			i := s.first[position] + j
			support := strip.knot(i + 1).Sub(strip.knot(i + 1 - degree)).Mul(strip.length)
			factor = interval.Point(float64(degree)).Div(support)
		}
		for k := j * step; k < (j+1)*step; k++ {
			dst.Set(k, factor)
		}
	}
	period := count * step
	for first := period; first < dst.Len(); first += period {
		dst.Cut(first, period).Copy(dst.Cut(0, period))
	}
}

// pick copies the block's part of a spline's coefficients.
func (s *summation) pick(dst []float64, m Mesh, coefficients []float64) {
	shape := m.Shape()
	var strides [3]int
	origin := 0
	for position, strip := range s.strips {
		strides[position] = [3]int{1, shape[0], shape[0] * shape[1]}[strip.Axis]
		origin += strides[position] * (strip.first + s.first[position])
	}
	for row := range s.count[1] * s.count[2] {
		from := origin + row%s.count[1]*strides[1] + row/s.count[1]*strides[2]
		into := dst[row*s.count[0]:][:s.count[0]]
		for i := range into {
			into[i] = coefficients[from+i*strides[0]]
		}
	}
}

// alongRow sums over the first position, where each lane has its own window.
func (s *summation) alongRow(window int) {
	strip, basis := s.strips[0], &s.strips[0].basis[s.orders[0]]
	var cells [Lanes]int
	for lane := range cells {
		cells[lane] = strip.window(window+lane).Cell - s.first[0]
	}
	// The weights are put in the order of a run, so that one call serves all nodes.
	var weights [Degree + 1]vector.Span
	terms := Degree + 1 - s.orders[0]
	for j := range terms {
		weights[j] = NewSpan(s.run[0])
		for node := range strip.Nodes {
			weights[j].Cut(node*Lanes, Lanes).Copy(basis[j].Cut(node*strip.stride+window, Lanes))
		}
	}
	coefficients := NewSpan(s.run[0])
	lo, hi := coefficients.Lo(), coefficients.Hi()
	for row := range s.count[1] * s.count[2] {
		dst, total := s.partial[0].Cut(row*s.run[0], s.run[0]), s.zero
		rowLo, rowHi := s.block.Lo()[row*s.count[0]:], s.block.Hi()[row*s.count[0]:]
		for j := range terms {
			for lane, cell := range &cells {
				lo[lane], hi[lane] = rowLo[cell+j], rowHi[cell+j]
			}
			Repeat(coefficients)
			vector.ApplyFace(dst, total, weights[j], coefficients, s.zero)
			total = dst
		}
	}
}

// Repeat copies the first Lanes intervals of a span to all of it.
func Repeat(s vector.Span) {
	lo, hi := s.Lo(), s.Hi()
	for done := Lanes; done < len(lo); done *= 2 {
		copy(lo[done:], lo[:done])
		copy(hi[done:], hi[:done])
	}
}

// across sums over a later position, where all lanes have the same window.
func (s *summation) across(position, window int) {
	if position >= len(s.strips) {
		return
	}
	strip, run := s.strips[position], s.run[position-1]
	basis := &strip.basis[s.orders[position]]
	for outer := range s.partial[position].Len() / s.run[position] {
		first := outer*s.count[position] + strip.Windows[window].Cell - s.first[position]
		var a [Degree + 1]vector.Span
		for j := range a {
			a[j] = s.partial[position-1].Cut((first+j)*run, run)
		}
		for node := range strip.Nodes {
			var c [Degree + 1]interval.Interval
			for j := range c {
				c[j] = basis[j].At(node*strip.stride + window)
			}
			dst := s.partial[position].Cut(outer*s.run[position]+node*run, run)
			vector.AddScaled4(dst, s.zero, c[0], a[0], c[1], a[1], c[2], a[2], c[3], a[3])
			vector.AddScaled4(dst, dst, c[4], a[4], c[5], a[5], c[6], a[6], c[7], a[7])
		}
	}
}
