package collocate

import "math"

// Near returns the points, along an axis, that stand for some coordinates. One on a break stands only for that break.
func (s *Scheme) Near(axis int, coordinates []float64) (indices []int) {
	const onBreak = 1e-14 // of the segment
	for _, x := range coordinates {
		for _, l := range s.lines[axis] {
			t := (x - l.from) / l.length
			if t > 1+onBreak {
				continue
			}
			i := nearestIn(l.greville.t, t)
			if math.Abs(t) > onBreak && math.Abs(1-t) > onBreak {
				i = max(1, min(i, l.points()-2))
			}
			if len(indices) == 0 || indices[len(indices)-1] != l.first+i {
				indices = append(indices, l.first+i)
			}
			break
		}
	}
	return indices
}

// IsUnknown reports whether a point is in the domain, and has no Dirichlet value.
func (s *Scheme) IsUnknown(row int) bool { return s.volume[row] > 0 && s.given[row] == 0 }

// CentreLines returns the points on the lines through the middle of each patch. They cross its layers, and meet no edge.
func (s *Scheme) CentreLines() (rows []int) {
	for _, b := range s.blocks {
		var middle [3]int
		for axis, l := range b.lines {
			middle[axis] = nearestIn(l.greville.t, 0.5)
		}
		for axis, l := range b.lines {
			index := middle
			for index[axis] = range l.points() {
				rows = append(rows, b.rows[b.shape.Offset(index)])
			}
		}
	}
	return rows
}
