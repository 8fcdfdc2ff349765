package result

import "github.com/pincer/pincer/jobs/report"

// Progress is the state of a run at one moment.
type Progress struct {
	Iterations int
	Seconds    float64
	Width      Number // the greatest; before multigrid's proof an estimate, and NaN while a projection counts rows
	// Minimising says that Iterations counts evaluations, and that Width is the best value.
	Minimising bool `json:"-"`
	// Refining says that Iterations counts meshes. Width is not finite until one of them gives bounds.
	Refining bool `json:"-"`
	// SecondsLeft is a guess at the time to the tolerance, or 0 if there is none.
	SecondsLeft float64
}

// A Spell is a stretch of a rank's time, in seconds, and the fraction of it that was spent waiting.
type Spell struct{ From, To, Waiting float64 }

// DrawRanks returns a picture of the ranks' timelines.
func (r *Result) DrawRanks(timeLabel string) []byte {
	lanes := make([][]report.Spell, len(r.PerRank))
	for i, rank := range r.PerRank {
		for _, s := range rank.Timeline {
			lanes[i] = append(lanes[i], report.Spell(s))
		}
	}
	return report.Lanes(timeLabel, lanes)
}

// Series returns the history against iterations or seconds.
func (r *Result) Series(name string, bySeconds bool) report.Series {
	const mostMarks = 29
	series := report.Series{Name: name}
	if len(r.History) <= mostMarks {
		series.Style = report.Marked
	}
	for _, p := range r.History {
		x := float64(p.Iterations)
		if bySeconds {
			x = p.Seconds
		}
		series.X, series.Y = append(series.X, x), append(series.Y, float64(p.Width))
	}
	return series
}

// Convergence draws the width against the iterations, which have a name such as "cycles".
func Convergence(r *Result, caption, iterations string) report.Figure {
	axes := report.Axes{X: iterations, Y: "greatest width", LogY: true, WholeX: true}
	return report.Figure{Caption: caption, SVG: report.Curves(axes, r.Series("", false))}
}
