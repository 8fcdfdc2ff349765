package report

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Spell is a stretch of a rank's time, and the fraction of it that was spent waiting.
type Spell struct{ From, To, Waiting float64 }

type lanes [][]Spell

var computing, waiting = swatch{colours[0]}, swatch{color.RGBA{245, 200, 120, 255}}

// A swatch is a colour that a legend can show.
type swatch struct{ color.Color }

func (s swatch) Thumbnail(c *draw.Canvas) { s.fill(c, c.Min, c.Max) }

func (s swatch) fill(c *draw.Canvas, a, b vg.Point) {
	c.FillPolygon(s.Color, []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}})
}

// Lanes draws a lane for each rank, whose height is split between computing and waiting.
func Lanes(timeLabel string, byRank [][]Spell) []byte {
	p := newPlot(Axes{X: timeLabel, Y: "rank"})
	p.X.Min, p.X.Max = 0, 1e-9
	for _, spells := range byRank {
		for _, s := range spells {
			p.X.Max = max(p.X.Max, s.To)
		}
	}
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = -0.5, float64(len(byRank))-0.5, evenTicks{whole: true}
	p.Add(lanes(byRank))
	return render(func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, 0, 0, -18))
		for i, name := range []string{"waiting", "computing"} {
			legend := p.Legend
			legend.Top, legend.XOffs = true, vg.Length(-80*i)
			legend.Add(name, []swatch{waiting, computing}[i])
			legend.Draw(c)
		}
	})
}

// Plot implements plot.Plotter.
func (l lanes) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for rank, spells := range l {
		bottom, outline := float64(rank)-0.4, []vg.Point(nil)
		if len(spells) == 0 {
			continue
		}
		start, end := vg.Point{X: x(spells[0].From), Y: y(bottom)}, vg.Point{X: x(spells[len(spells)-1].To), Y: y(bottom)}
		waiting.fill(&c, start, vg.Point{X: end.X, Y: y(bottom + 0.8)})
		for _, s := range spells {
			top := y(bottom + 0.8*(1-min(s.Waiting, 1)))
			outline = append(outline, vg.Point{X: x(s.From), Y: top}, vg.Point{X: x(s.To), Y: top})
		}
		c.FillPolygon(computing.Color, append(outline, end, start))
	}
}
