package compare

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/folder"
	"github.com/pincer/pincer/jobs/report"
)

// The files of a saved comparison.
const (
	documentFile = "compare.json"
	tableFile    = "compare.csv"
	pictureFile  = "speedup.svg"
	pageFile     = "report.html"
)

var files = []string{documentFile, tableFile, pictureFile, pageFile}

// openFolder refuses a folder in which saving would replace files that are not from a comparison.
func openFolder(dir string) (*folder.Folder, error) {
	if dir == "" {
		return nil, nil
	}
	var earlier Comparison
	text, _ := os.ReadFile(filepath.Join(dir, documentFile)) // if there is none, all files are foreign
	isComparison := json.Unmarshal(text, &earlier) == nil && earlier.Runs != nil
	for _, name := range files {
		path := filepath.Join(dir, name)
		if _, err := os.Lstat(path); err == nil && !isComparison {
			return nil, &jobs.Fault{Key: "--out", Message: fmt.Sprintf(
				"%s is not from an earlier comparison, and saving would replace it; choose another folder", path)}
		}
	}
	f, err := folder.Open(dir)
	if err != nil {
		return nil, &jobs.Fault{Key: "--out", Message: fmt.Sprintf("cannot write to %s (%v); choose another folder", dir, err)}
	}
	return f, nil
}

func (c *Comparison) save(to *folder.Folder, job *jobs.Job) error {
	page := c.page(job)
	var html bytes.Buffer
	err := page.Write(&html)
	for i, data := range [][]byte{jobs.JSON(c), c.csv(), page.Figures[0].SVG, html.Bytes()} {
		var file *os.File
		if err == nil {
			file, err = to.File(files[i])
		}
		if err == nil {
			_, err = file.Write(data)
		}
	}
	if err != nil {
		return err
	}
	return to.Commit(documentFile, files...)
}

func (c *Comparison) csv() []byte {
	rows := [][]string{{
		"ranks", "mode", "seconds", "speedup", "iterations_min", "iterations_max",
		"wait_share", "max_width", "seconds_min", "seconds_max", "messages", "status", "simulated", "transport",
	}}
	for _, r := range c.Runs {
		row := fmt.Sprintln(r.Ranks, r.Mode, r.Seconds, r.Speedup, r.IterationsMin, r.IterationsMax,
			r.WaitShare, r.MaxWidth, r.SecondsMin, r.SecondsMax, r.Messages, r.Status, c.Simulated)
		rows = append(rows, append(strings.Fields(row), r.Transport))
	}
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer does not fail
	return text.Bytes()
}

func (c *Comparison) page(job *jobs.Job) *report.Page {
	seconds, speedup := "seconds", "speed-up"
	if c.Simulated {
		seconds, speedup = "simulated seconds", "simulated speed-up"
	}
	curves := []report.Series{
		{Name: modes[0], Style: report.Marked},
		{Name: modes[1], Style: report.Marked},
		{Name: "ideal", Style: report.Guide},
	}
	for i, r := range c.Runs {
		curves[i%2].X, curves[i%2].Y = append(curves[i%2].X, float64(r.Ranks)), append(curves[i%2].Y, float64(r.Speedup))
	}
	curves[2].X, curves[2].Y = curves[0].X, curves[0].X
	// The detailed figures are for the number of ranks on which the modes differ most; of several, the largest.
	shown, gap := c.Runs[:2], 0.0
	for i := 0; i < len(c.Runs); i += 2 {
		if a, b := c.Runs[i].Seconds, c.Runs[i+1].Seconds; max(a/b, b/a) >= gap && c.Runs[i].Ranks > 1 {
			shown, gap = c.Runs[i:i+2], max(a/b, b/a)
		}
	}
	on := " on " + onRanks([]int{shown[0].Ranks})
	page := &report.Page{
		Title: c.mark("Barrier against barrier-free: " + filepath.Base(job.Source.Path)),
		Good:  c.ExitCode() == 0, Verdict: c.Verdict,
		Notes: []string{c.overlapNote()}, Details: []report.Table{c.table()}, Job: job.Source.Text,
		Figures: []report.Figure{
			{
				Caption: c.mark("Speed-up over one rank with barriers"),
				SVG:     report.Curves(report.Axes{X: "ranks", Y: speedup, WholeX: true}, curves...),
			},
			{
				Caption: c.mark("Width against time" + on),
				SVG: report.Curves(report.Axes{X: seconds, Y: "greatest width", LogY: true},
					shown[0].median.Series(modes[0], true), shown[1].median.Series(modes[1], true)),
			},
		},
	}
	for _, r := range shown {
		page.Figures = append(page.Figures,
			report.Figure{Caption: c.mark("Timeline of " + r.Mode + " mode" + on), SVG: r.median.DrawRanks(seconds)})
	}
	if overrides := job.Source.Overrides[:len(job.Source.Overrides)-1]; len(overrides) > 0 { // the last one sets the mode
		page.Notes = append(page.Notes, "With --set "+strings.Join(overrides, " --set "))
	}
	return page
}
