package spline

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/interval"
)

// Broadcast gives every rank its own copy of rank 0's certificate. The others pass nil.
func Broadcast(c comm.Comm, certificate *Certificate) (*Certificate, error) {
	var numbers []float64
	if c.Rank() == 0 {
		numbers = certificate.pack()
	}
	message, err := comm.Broadcast(c, 0, comm.Bytes(numbers))
	if err != nil {
		return nil, err
	}
	if c.Rank() != 0 {
		numbers = make([]float64, len(message)/8)
		if err := comm.Decode(numbers, message); err != nil {
			return nil, err
		}
	}
	return unpack(numbers), nil
}

// pack puts its length before each list.
func (c *Certificate) pack() []float64 {
	numbers := make([]float64, 0, 5*len(c.Lower.Head))
	numbers = append(numbers, c.Clamp.Lo, c.Clamp.Hi, c.Range.Lo, c.Range.Hi, float64(len(c.Mesh)))
	list := func(items []float64) { numbers = append(append(numbers, float64(len(items))), items...) }
	for _, segments := range c.Mesh {
		numbers = append(numbers, float64(len(segments)))
		for _, knots := range segments {
			list(knots)
		}
	}
	for _, s := range []Spline{c.Lower, c.Upper} {
		list(s.Head)
		list(s.Tail)
	}
	return numbers
}

func unpack(numbers []float64) *Certificate {
	take := func(n int) (items []float64) {
		items, numbers = slices.Clip(numbers[:n]), numbers[n:]
		return items
	}
	count := func() int { return int(take(1)[0]) }
	ends := take(4)
	c := &Certificate{Clamp: interval.Interval{Lo: ends[0], Hi: ends[1]}, Range: interval.Interval{Lo: ends[2], Hi: ends[3]}}
	c.Mesh = make(Mesh, count())
	for axis := range c.Mesh {
		for range count() {
			c.Mesh[axis] = append(c.Mesh[axis], take(count()))
		}
	}
	for _, s := range []*Spline{&c.Lower, &c.Upper} {
		s.Head = take(count())
		s.Tail = take(count())
	}
	return c
}
