package quantity

import (
	"math"
	"testing"

	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
)

// The coordinate 0.35·p runs from 0.35 to 0.4375, over several knots and the break at 0.4.
func TestTheWindowsOfACoordinateCoverIt(t *testing.T) {
	space := handmade.NewSpace(handmade.KnownProblems["layers"].Sketch)
	row := []Coordinate{Constant(handmade.Formula("0.35*p")), Constant(handmade.Formula("2"))}
	want := [][2]float64{{0.35 / 0.4, 1}, {0, 0.0375 / 0.6}} // in the parameter of each segment
	for segment, spots := range locate(spline.NewCover(space.Layout, space.Mesh), 0, row) {
		knots, reached := space.Mesh[0][segment], want[segment][0]
		for _, s := range spots {
			place := func(part float64) float64 {
				return knots[s.window.Cell] + part*(knots[s.window.Cell+1]-knots[s.window.Cell])
			}
			if s.coordinate != 0 || s.certain || math.Abs(place(s.window.Lo)-reached) > roundoff {
				t.Errorf("in segment %d, %+v does not go on from %v", segment, s, reached)
			}
			reached = place(s.window.Hi)
		}
		if math.Abs(reached-want[segment][1]) > roundoff {
			t.Errorf("the windows of segment %d end at %v", segment, reached)
		}
	}
}
