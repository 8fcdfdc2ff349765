package adapt

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

const (
	// grading is the logarithm of the ratio by which a cell may be longer than its neighbour.
	grading = 0.3
	// thinnest is the least length of a cell, as a part of its segment. In a thinner one, the rounding of a barrier's
	// own coefficients would cost more than the barrier gains.
	thinnest = 1e-11
	// The first mesh has cells of at most these parts of an axis: in general, and at the ends of each segment.
	firstLength, firstEnd = 0.14, 0.03
)

// A spacing is the wanted length of cells in a segment. It is linear between some places.
type spacing struct{ at, length []float64 }

// limit lowers the lengths until they change by no more than the grading.
func (s spacing) limit() {
	for i := range s.length {
		s.length[i] = max(s.length[i], thinnest)
	}
	for i := 1; i < len(s.at); i++ {
		s.length[i] = min(s.length[i], s.length[i-1]+grading*(s.at[i]-s.at[i-1]))
	}
	for i := len(s.at) - 2; i >= 0; i-- {
		s.length[i] = min(s.length[i], s.length[i+1]+grading*(s.at[i+1]-s.at[i]))
	}
}

// resolveLayer keeps the cells short until a boundary layer at one end has died away. What is left of it where
// they get longer does not decay, but wiggles upstream through the whole domain.
func (s *spacing) resolveLayer(end int, thickness float64) {
	const (
		decay, step = 25, 5 // in thicknesses
		longest     = 3     // likewise; in longer cells a spline no longer decays
	)
	depth := decay - math.Log(thickness) // for the layer's slope, which is 1/thickness
	for d := 0.0; d <= depth && d*thickness < 1; d += step {
		at := float64(end) + float64(1-2*end)*d*thickness
		i, found := slices.BinarySearch(s.at, at)
		if !found {
			share := (at - s.at[i-1]) / (s.at[i] - s.at[i-1])
			s.at = slices.Insert(s.at, i, at)
			s.length = slices.Insert(s.length, i, (1-share)*s.length[i-1]+share*s.length[i])
		}
		s.length[i] = min(s.length[i], thickness*math.Pow(longest, d/depth))
	}
}

// cellsAfter returns ∫dt/length from place i to the next, and the slope of the length there.
func (s spacing) cellsAfter(i int) (cells, slope float64) {
	const flat = 1e-9
	distance := s.at[i+1] - s.at[i]
	slope = (s.length[i+1] - s.length[i]) / distance
	if math.Abs(slope) < flat {
		return distance / s.length[i], 0
	}
	return math.Log(s.length[i+1]/s.length[i]) / slope, slope
}

// knots returns those that divide ∫dt/length equally.
func (s spacing) knots() []float64 {
	s.limit()
	total := 0.0
	for i := range len(s.at) - 1 {
		cells, _ := s.cellsAfter(i)
		total += cells
	}
	count := max(1, int(math.Round(total)))
	knots, passed := []float64{0}, 0.0
	for i := range len(s.at) - 1 {
		cells, slope := s.cellsAfter(i)
		for len(knots) < count {
			ahead := total*float64(len(knots))/float64(count) - passed
			if ahead > cells {
				break
			}
			if slope != 0 {
				ahead = math.Expm1(slope*ahead) / slope
			}
			knots = append(knots, s.at[i]+s.length[i]*ahead)
		}
		passed += cells
	}
	return append(knots, 1)
}

// firstMesh is coarse, and mildly graded towards every break. It has at most so many coefficients, if it can.
func firstMesh(l *patch.Layout, budget int) spline.Mesh {
	const places, coarsest = 16, 1000
	for factor := 1.0; ; factor *= 2 {
		m := make(spline.Mesh, l.Dim)
		for axis, breaks := range l.Breaks {
			whole := breaks[len(breaks)-1].Value.Mid() - breaks[0].Value.Mid()
			for segment := range l.Segments(axis) {
				unit := factor * math.Sqrt(whole/l.Length(axis, segment).Value.Mid())
				var s spacing
				for i := range places + 1 {
					s.at = append(s.at, float64(i)/places)
					s.length = append(s.length, firstLength*unit)
				}
				s.length[0], s.length[places] = firstEnd*unit, firstEnd*unit
				m[axis] = append(m[axis], s.knots())
			}
		}
		if m.Len() <= budget || factor > coarsest {
			return m
		}
	}
}
