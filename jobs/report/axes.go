package report

import (
	"bytes"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The size of a picture.
const (
	width  vg.Length = 440
	height vg.Length = 290
)

// colours can be told apart with any kind of colour vision (after Okabe and Ito).
var colours = []color.Color{
	color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}, color.RGBA{0, 158, 115, 255},
	color.RGBA{204, 121, 167, 255}, color.RGBA{230, 159, 0, 255}, color.RGBA{86, 180, 233, 255},
}

// Axes say what a picture's axes show.
type Axes struct {
	X, Y   string
	LogY   bool
	WholeX bool // its ticks are whole numbers
}

// The plotting library multiplies coordinates, so their squares must neither overflow nor underflow.
const (
	largestDrawable  = 1e150
	smallestDrawable = 1e-150
)

// shortestAxis is the least length of an axis, relative to the size of its numbers.
const shortestAxis = 1e-13

// drawable reports whether the drawing's own arithmetic can take a number.
func drawable(x float64) bool { return math.Abs(x) < largestDrawable }

func newPlot(a Axes) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = a.X, a.Y
	p.X.Tick.Marker, p.Y.Tick.Marker = evenTicks{a.WholeX}, evenTicks{}
	if a.LogY {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, decades{}
	}
	fonts := []*font.Font{
		&p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	}
	for _, f := range fonts {
		f.Variant, f.Size = "Sans", 11
	}
	p.Legend.Padding, p.Y.Label.Padding = 3, 6
	return p
}

func addGrid(p *plot.Plot) {
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)
}

// widen gives an axis some length.
func widen(a *plot.Axis, logarithmic bool) {
	switch size := max(math.Abs(a.Min), math.Abs(a.Max)); {
	case logarithmic:
		a.Min, a.Max = math.Pow(10, math.Floor(math.Log10(a.Min))), math.Pow(10, math.Floor(math.Log10(a.Max)-1e-9)+1)
		a.Max = max(a.Max, 10*a.Min)
	case size < smallestDrawable:
		a.Min, a.Max = -1, 1
	case a.Max-a.Min < shortestAxis*size:
		a.Min, a.Max = a.Min-size/10, a.Max+size/10
	}
}

func render(paint func(draw.Canvas)) []byte {
	canvas := vgsvg.New(width, height)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	paint(draw.Crop(whole, 2, -12, 2, -8))
	var svg bytes.Buffer
	_, _ = canvas.WriteTo(&svg) // a buffer does not fail
	// Pixels are stretched to their place, and the font has stand-ins of the same widths.
	return []byte(strings.NewReplacer("<image ", `<image preserveAspectRatio="none" `,
		"font-family:Liberation Sans", "font-family:Liberation Sans,Arial,Helvetica,sans-serif").Replace(svg.String()))
}

const (
	mostSteps = 7    // along an axis, before the step is made longer
	mostTicks = 10   // ends the loop where rounding keeps it from advancing
	tickSlack = 1e-9 // of a step, so that rounding drops no tick at an end
)

// evenTicks are at round numbers. The library's own labels have a fixed number
// of decimals, which cannot show widths of 1e-16.
type evenTicks struct{ whole bool }

func (e evenTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > mostSteps {
			step *= factor
		}
	}
	if e.whole {
		step = max(step, 1)
	}
	digits := max(int(math.Log10(max(math.Abs(lo), math.Abs(hi))/step))+2, 6)
	for i, n := math.Ceil(lo/step-tickSlack), 0; i*step <= hi+tickSlack*step && n < mostTicks; i, n = i+1, n+1 {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, lo), hi), Label: strconv.FormatFloat(i*step+0, 'g', digits, 64)})
	}
	return ticks
}

// spacedTicks label only as many ticks as there is room for on an axis of some length.
type spacedTicks struct {
	all    plot.Ticker
	style  draw.TextStyle
	length vg.Length
}

func (s spacedTicks) Ticks(lo, hi float64) []plot.Tick {
	const gap = 4 // between two labels
	ticks := s.all.Ticks(lo, hi)
	if len(ticks) < 2 {
		return ticks
	}
	var widest vg.Length
	for _, tick := range ticks {
		widest = max(widest, s.style.Width(tick.Label))
	}
	step := s.length * vg.Length((ticks[1].Value-ticks[0].Value)/(hi-lo))
	every := 1
	for every < len(ticks) && vg.Length(every)*step < widest+gap {
		every++
	}
	for i := range ticks {
		if i%every != 0 {
			ticks[i].Label = ""
		}
	}
	return ticks
}

type decades struct{}

func (decades) Ticks(lo, hi float64) (ticks []plot.Tick) {
	first, last := int(math.Round(math.Log10(lo))), int(math.Round(math.Log10(hi)))
	for e := last; e >= first; e -= (last-first)/8 + 1 {
		power := math.Pow10(e)
		ticks = append(ticks, plot.Tick{Value: min(max(power, lo), hi), Label: strconv.FormatFloat(power, 'g', 1, 64)})
	}
	return ticks
}
