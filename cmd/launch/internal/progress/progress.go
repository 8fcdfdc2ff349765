package progress

import (
	"fmt"
	"math"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/pincer/pincer/jobs"
)

// A Line is the progress line. It shows nothing unless it is on a terminal.
type Line struct {
	out   *os.File
	shown bool
}

// New returns a line on out.
func New(out *os.File) *Line { return &Line{out: out} }

// Visible reports whether anyone would see the line.
func (l *Line) Visible() bool { return term.IsTerminal(int(l.out.Fd())) && os.Getenv("TERM") != "dumb" }

const erase = "\r\x1b[K"

// Show replaces the line.
func (l *Line) Show(p jobs.Progress) {
	text := fmt.Sprintf("iteration %d, width %.2e, %s", p.Iterations, float64(p.Width), span(p.Seconds))
	if p.Minimising {
		text = fmt.Sprintf("%d evaluations, best value %.10g, %s", p.Iterations, float64(p.Width), span(p.Seconds))
	} else if p.Refining {
		text = meshText(p)
	} else if math.IsNaN(float64(p.Width)) {
		text = fmt.Sprintf("%d rows read, %s", p.Iterations, span(p.Seconds))
	} else if p.SecondsLeft > 0 {
		text += ", about " + span(p.SecondsLeft) + " left"
	}
	if columns, _, err := term.GetSize(int(l.out.Fd())); err == nil && columns > 1 {
		text = text[:min(len(text), columns-1)]
	}
	fmt.Fprint(l.out, erase+text)
	l.shown = true
}

func meshText(p jobs.Progress) string {
	if !(float64(p.Width) < math.Inf(1)) {
		return fmt.Sprintf("mesh %d, no bounds yet, %s", p.Iterations, span(p.Seconds))
	}
	return fmt.Sprintf("mesh %d, width %.2e, %s", p.Iterations, float64(p.Width), span(p.Seconds))
}

// Clear removes the line.
func (l *Line) Clear() {
	if l.shown {
		fmt.Fprint(l.out, erase)
	}
}

func span(seconds float64) string {
	const day = 24 * 60 * 60
	if seconds > 2*day {
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return (time.Duration(seconds+0.5) * time.Second).String()
}
