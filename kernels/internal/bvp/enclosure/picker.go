package enclosure

import (
	"math"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A picker keeps the bounds at some points as the rows go by.
type picker struct {
	points []grid.Point
	byRow  map[[2]int][]int // places in points
	ends   []float64        // two for each, and −∞ on the ranks that do not have it
}

func newPicker(points []grid.Point) *picker {
	t := &picker{points, map[[2]int][]int{}, slices.Repeat([]float64{math.Inf(-1)}, 2*len(points))}
	for i, p := range points {
		row := [2]int(p[1:])
		t.byRow[row] = append(t.byRow[row], i)
	}
	return t
}

func (t *picker) addRow(first grid.Point, lo, hi []float64) {
	for _, i := range t.byRow[[2]int(first[1:])] {
		if at := t.points[i][0] - first[0]; at >= 0 && at < len(lo) {
			t.ends[2*i], t.ends[2*i+1] = lo[at], hi[at]
		}
	}
}

// finish gives all ranks the bounds at all the points.
func (t *picker) finish(c comm.Comm) (bounds []interval.Interval, err error) {
	err = comm.AllReduce(c, t.ends, comm.Max)
	for ends := range slices.Chunk(t.ends, 2) {
		bounds = append(bounds, interval.Interval{Lo: ends[0], Hi: ends[1]})
	}
	return bounds, err
}
