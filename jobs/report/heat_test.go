package report

import (
	"image/color"
	"math"
	"testing"

	"gonum.org/v1/plot/palette/moreland"
)

func TestPointsOutsideHaveAColourThatIsNotOnTheScale(t *testing.T) {
	const (
		steps = 256
		apart = 0x3333 // a fifth of the range of one channel
	)
	plane := Plane{Columns: steps + 1, Values: []float64{math.NaN()}, Outside: make([]bool, steps+1)}
	plane.Outside[0] = true
	for i := range steps {
		plane.Values = append(plane.Values, float64(i))
	}
	picture := plane.paint(moreland.Kindlmann().Palette(280), 0, steps-1)
	channels := func(c color.Color) [3]float64 {
		r, g, b, _ := c.RGBA()
		return [3]float64{float64(r), float64(g), float64(b)}
	}
	outside := channels(picture.At(0, 0))
	if outside != channels(outsideColour) {
		t.Errorf("the point outside is %v", outside)
	}
	for x := 1; x <= steps; x++ {
		c := channels(picture.At(x, 0))
		if max(math.Abs(c[0]-outside[0]), math.Abs(c[1]-outside[1]), math.Abs(c[2]-outside[2])) < apart {
			t.Errorf("the scale has %v", c)
		}
	}
}
