package partition

// A Range is the indices from Lo up to, but not including, Hi.
type Range struct{ Lo, Hi int }

// Len returns the number of indices.
func (r Range) Len() int { return max(r.Hi-r.Lo, 0) }

// Has reports whether i is in r.
func (r Range) Has(i int) bool { return r.Lo <= i && i < r.Hi }

// Intersect returns the indices that are in both ranges.
func (r Range) Intersect(s Range) Range { return Range{max(r.Lo, s.Lo), min(r.Hi, s.Hi)} }

// Grow adds n indices at each end, unless r is empty.
func (r Range) Grow(n int) Range {
	if r.Len() == 0 {
		return r
	}
	return Range{r.Lo - n, r.Hi + n}
}

// Share returns the part of r that goes to one of size ranks. The parts follow
// one another in the order of the ranks, and the first ones are longer by one
// where r does not divide evenly. If there are more ranks than indices, the
// last ranks get nothing.
func (r Range) Share(rank, size int) Range {
	each, extra := r.Len()/size, r.Len()%size
	start := func(rank int) int { return r.Lo + rank*each + min(rank, extra) }
	return Range{start(rank), start(rank + 1)}
}

// Shares returns the Share of every rank.
func (r Range) Shares(size int) []Range {
	shares := make([]Range, size)
	for rank := range shares {
		shares[rank] = r.Share(rank, size)
	}
	return shares
}

// Hull returns the least range that holds both.
func (r Range) Hull(s Range) Range {
	switch {
	case s.Len() == 0:
		return r
	case r.Len() == 0:
		return s
	}
	return Range{min(r.Lo, s.Lo), max(r.Hi, s.Hi)}
}

// Map applies a function to each of the ranges.
func Map(ranges []Range, f func(Range) Range) []Range {
	mapped := make([]Range, len(ranges))
	for i, r := range ranges {
		mapped[i] = f(r)
	}
	return mapped
}
