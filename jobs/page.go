package jobs

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/jobs/report"
)

// page starts the report of a result, for the task to add to. Only rank 0 has one.
func (s *session) page(r *Result) *report.Page {
	if s.Rank() > 0 || s.Bare {
		return nil
	}
	notes := []string{r.Claim(), r.Message}
	for _, warning := range r.Warnings {
		notes = append(notes, "Warning: "+warning)
	}
	return &report.Page{
		Title: "Pincer: " + filepath.Base(s.Source.Path), Good: r.Status == Converged, Verdict: string(r.Status),
		Notes: notes, Job: s.asRun(),
	}
}

// completed adds what all kinds of result have.
func (s *session) completed(page *report.Page, r *Result) *report.Page {
	page.Tables = append(page.Tables, report.Table{Caption: "The result", Rows: r.quantities()})
	page.Figures = append(page.Figures, report.Figure{Caption: "The ranks' time", SVG: r.DrawRanks("seconds")})
	page.Details = append(page.Details, r.rankTable())
	return page
}

func (o *output) putPage(page *report.Page) {
	var text bytes.Buffer
	if err := page.Write(&text); err != nil && o.err == nil {
		o.err = err
	}
	o.put(reportFile, text.Bytes())
}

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
	series := report.Series{Name: name}
	if len(r.History) < 30 {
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

// convergence draws the width against the iterations.
func (r *Result) convergence() report.Figure {
	axes, caption := report.Axes{X: "iterations", Y: "greatest width", LogY: true, WholeX: true}, "Convergence"
	if r.Method == "multigrid" {
		axes.X, caption = "cycles", "Convergence (estimates, until the proof at the end)"
	}
	return report.Figure{Caption: caption, SVG: report.Curves(axes, r.Series("", false))}
}

// typed returns the keys of some tables with their values, as rows for a page.
func (j *Job) typed(tables ...string) (rows [][]string) {
	for _, name := range tables {
		for _, table := range j.root.Items {
			for _, item := range table.Items {
				key, text := item.Key, item.Inline()
				if name == "boundary" {
					key = "boundary " + key
				}
				if item.Kind == tomldoc.String {
					text = strings.TrimSpace(item.Text)
				}
				if plain(table.Key) == name {
					rows = append(rows, []string{key, fmt.Sprintf("%.2000s", text)})
				}
			}
		}
	}
	return rows
}
