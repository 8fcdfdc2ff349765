package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Warning says that some lines of a file were left out, or could have been read in another way.
type Warning struct {
	Line int // the first that it concerns, or 0 for the whole file
	Text string
}

// In returns the warning as a sentence about the file of that name.
func (w Warning) In(name string) string {
	if w.Line == 0 {
		return name + ": " + w.Text
	}
	return fmt.Sprintf("%s:%d: %s", name, w.Line, w.Text)
}

// A tally is a warning, with the further lines that it applies to.
type tally struct {
	Warning
	format string
	listed []string
	more   int
}

// A warner collects warnings. Those of one format become one, so that a long file gives only a few.
type warner struct{ tallies []*tally }

func (w *warner) warn(line int, format string, args ...any) {
	const mostListed = 5
	at := slices.IndexFunc(w.tallies, func(t *tally) bool { return t.format == format })
	switch {
	case at < 0:
		w.tallies = append(w.tallies, &tally{Warning: Warning{line, fmt.Sprintf(format, args...)}, format: format})
	case len(w.tallies[at].listed) < mostListed:
		w.tallies[at].listed = append(w.tallies[at].listed, strconv.Itoa(line))
	default:
		w.tallies[at].more++
	}
}

// warnApart adds a warning that is merged with no other.
func (w *warner) warnApart(line int, text string) {
	w.tallies = append(w.tallies, &tally{Warning: Warning{line, text}})
}

// warnings returns all warnings, in the order of their lines.
func (w *warner) warnings() (all []Warning) {
	for _, t := range w.tallies {
		warning := t.Warning
		lines := strings.Join(t.listed, ", ")
		switch {
		case t.more > 0:
			warning.Text += fmt.Sprintf(" (likewise lines %s and %d more)", lines, t.more)
		case len(t.listed) > 1:
			warning.Text += fmt.Sprintf(" (likewise lines %s)", lines)
		case len(t.listed) == 1:
			warning.Text += fmt.Sprintf(" (likewise line %s)", lines)
		}
		all = append(all, warning)
	}
	slices.SortStableFunc(all, func(a, b Warning) int { return cmp.Compare(a.Line, b.Line) })
	return all
}
