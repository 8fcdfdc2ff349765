package report

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Plane is values on a rectangle, row by row from the bottom. NaN is left blank.
type Plane struct {
	Values  []float64
	Outside []bool // if not nil, it marks the points that are not within the domain, which are grey
	Columns int
	X, Y    [2]float64 // the coordinates of the first and last column and row
}

// outsideColour is far from all of the scale, which is only grey near its ends, black and white.
var outsideColour = color.Gray{Y: 160}

// Heat draws a plane with its scale. It returns nil if there is nothing to draw.
func Heat(a Axes, plane Plane) []byte {
	scale := newPlot(Axes{})
	for _, value := range plane.Values {
		if drawable(value) {
			scale.Y.Min, scale.Y.Max = min(scale.Y.Min, value), max(scale.Y.Max, value)
		}
	}
	if math.IsInf(scale.Y.Min, 0) {
		return nil
	}
	widen(&scale.Y, false)
	lo, hi := scale.Y.Min, scale.Y.Max
	shades := moreland.Kindlmann().Palette(280)
	bar := Plane{Columns: 1, Values: make([]float64, 256)}
	for i := range bar.Values {
		bar.Values[i] = lo + (hi-lo)*float64(i)/255
	}
	scale.Add(plotter.NewImage(bar.paint(shades, lo, hi), 0, lo, 1, hi))
	scale.HideX()
	scale.Y.Padding = 0

	p, rows := newPlot(a), len(plane.Values)/plane.Columns
	dx, dy := (plane.X[1]-plane.X[0])/float64(2*plane.Columns-2), (plane.Y[1]-plane.Y[0])/float64(2*rows-2)
	p.Add(plotter.NewImage(plane.paint(shades, lo, hi), plane.X[0]-dx, plane.Y[0]-dy, plane.X[1]+dx, plane.Y[1]+dy))
	p.X.Padding, p.Y.Padding = 0, 0
	return render(func(c draw.Canvas) {
		const scaleWidth = 85
		left := draw.Crop(c, 0, -scaleWidth-12, 0, 0)
		spareX := drawInShape(p, left, (plane.Y[1]-plane.Y[0])/(plane.X[1]-plane.X[0]))
		right := draw.Crop(c, c.Size().X-scaleWidth-spareX/2, -spareX/2, 32, 0)
		scale.Draw(draw.Crop(right, 0, 16-scale.DataCanvas(right).Size().X, 0, 0))
	})
}

// drawInShape draws the plot of a rectangle with its own ratio of height to width, unless it is very long.
// It returns the width of the canvas that is left free.
func drawInShape(p *plot.Plot, c draw.Canvas, ratio float64) vg.Length {
	const leastRatio, mostRatio = 0.25, 3
	area := p.DataCanvas(c).Size()
	shape := vg.Length(min(max(ratio, leastRatio), mostRatio))
	spareX, spareY := max(area.X-area.Y/shape, 0), max(area.Y-area.X*shape, 0)
	p.X.Tick.Marker = spacedTicks{p.X.Tick.Marker, p.X.Tick.Label, area.X - spareX}
	p.Draw(draw.Crop(c, spareX/2, -spareX/2, spareY/2, -spareY/2))
	return spareX
}

// paint gives each value a block of pixels, so that a viewer does not blur a
// coarse grid. It leaves out the palette's black and white ends.
func (p Plane) paint(shades palette.Palette, lo, hi float64) image.Image {
	rows, colours := len(p.Values)/p.Columns, shades.Colors()
	across, up := max(400/p.Columns, 1), max(400/rows, 1)
	picture := image.NewNRGBA(image.Rect(0, 0, across*p.Columns, up*rows))
	for y := range up * rows {
		for x := range across * p.Columns {
			i := (rows-1-y/up)*p.Columns + x/across
			if p.Outside != nil && p.Outside[i] {
				picture.Set(x, y, outsideColour)
			} else if value := p.Values[i]; drawable(value) {
				picture.Set(x, y, colours[12+int(255*(value-lo)/(hi-lo))])
			}
		}
	}
	return picture
}
