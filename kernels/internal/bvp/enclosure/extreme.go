package enclosure

import (
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A Place is the first unknown, in the order of C arrays, whose bounds give the inner end of
// those on an extreme: the least upper bound for the minimum, the greatest lower bound for the maximum.
// So u there is within the extreme's bounds, and the extreme is taken where the bounds overlap its own.
type Place struct {
	Point grid.Point
	// Proved says that no other unknown's do, so that the extreme is taken there and nowhere else.
	Proved bool
}

// A leader is the greatest of some values, with the offset of the first point that has it.
type leader struct {
	value  float64
	offset int
}

func noLeader() leader { return leader{math.Inf(-1), math.MaxInt} }

// allLeader returns that of all ranks. Offsets are below 2⁵³, so they travel as doubles.
func allLeader(c comm.Comm, own leader) (leader, error) {
	greatest := []float64{own.value}
	if err := comm.AllReduce(c, greatest, comm.Max); err != nil {
		return leader{}, err
	}
	earliest := []float64{math.Inf(-1)}
	if own.value == greatest[0] {
		earliest[0] = -float64(own.offset)
	}
	err := comm.AllReduce(c, earliest, comm.Max)
	const noOffset = 1 << 53
	return leader{greatest[0], int(min(-earliest[0], noOffset))}, err
}

// pointAt inverts the Offset of the whole grid.
func pointAt(all grid.Box, offset int) grid.Point {
	row := offset / all[0].Hi
	return grid.Point{offset % all[0].Hi, row % all[1].Hi, row / all[1].Hi}
}

// A peak follows the maximum of some intervals. For the minimum, they are negated.
type peak struct {
	lower, upper leader
	secondUpper  float64
}

func newPeak() peak { return peak{noLeader(), noLeader(), math.Inf(-1)} }

// isRaisedBy reports whether an interval changes anything, which it seldom does.
func (p *peak) isRaisedBy(lo, hi float64) bool { return lo > p.lower.value || hi > p.secondUpper }

func (p *peak) add(offset int, lo, hi float64) {
	if lo > p.lower.value {
		p.lower = leader{lo, offset}
	}
	if hi > p.upper.value {
		p.secondUpper = p.upper.value
		p.upper = leader{hi, offset}
	} else if hi > p.secondUpper {
		p.secondUpper = hi
	}
}

// finish gives all ranks the bounds on the maximum, and its place.
func (p *peak) finish(c comm.Comm, all grid.Box) (interval.Interval, Place, error) {
	lower, err := allLeader(c, p.lower)
	if err != nil {
		return interval.Interval{}, Place{}, err
	}
	const anywhere, elsewhere = 0, 1
	uppers := []float64{anywhere: p.upper.value, elsewhere: p.upper.value}
	if p.upper.offset == lower.offset {
		uppers[elsewhere] = p.secondUpper
	}
	err = comm.AllReduce(c, uppers, comm.Max)
	place := Place{pointAt(all, lower.offset), uppers[elsewhere] < lower.value}
	return interval.Interval{Lo: lower.value, Hi: uppers[anywhere]}, place, err
}

// NearestUnknown gives all ranks the unknown whose indices are nearest to those of a point,
// and of several the first in the order of C arrays. If there is none, it returns the point.
func NearestUnknown(c comm.Comm, s *grid.System, b *grid.Bounds, to grid.Point) (grid.Point, error) {
	box, nearest := s.Cut(s.Unknowns, b.Own), noLeader()
	unknown := make([]bool, box[0].Len())
	squared := func(axis, index int) int { return (index - to[axis]) * (index - to[axis]) }
	for first := range box.Rows {
		across := squared(1, first[1]) + squared(2, first[2])
		if -float64(across) <= nearest.value {
			continue
		}
		b.Unknown(first, unknown)
		for i, is := range unknown {
			if closeness := -float64(across + squared(0, first[0]+i)); is && closeness > nearest.value {
				nearest = leader{closeness, s.Points.Offset(first) + i}
			}
		}
	}
	nearest, err := allLeader(c, nearest)
	if err != nil || math.IsInf(nearest.value, -1) {
		return to, err
	}
	return pointAt(s.Points, nearest.offset), nil
}
