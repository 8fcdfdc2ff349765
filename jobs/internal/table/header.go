package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// sampleSize is how many records below a header are used to judge it.
const sampleSize = 50

// A header is one way to read a line as the headings of the rows below it.
type header struct {
	at        int // where it starts among the lines ahead
	record        // its cells are the headings
	commented bool
	regrouped bool             // some heading has spaces within it, though spaces also separate them
	tabsAlign bool             // a run of tabs counts as one, so neither headings nor rows have empty cells
	found     map[string][]int // the columns that have each name

	by       separator // of the rows, which need not be the header's own
	rowNames bool      // each row starts with a name that has no heading, as R writes it
	sample   []record  // the next records that are not blank
	fitting  []int     // the lines of those that are rows under this header
}

// rowLine returns the line of a row that fits, counted from 0.
func (h *header) rowLine(row int) int {
	if row < len(h.fitting) {
		return h.fitting[row]
	}
	return math.MaxInt
}

// findHeader returns the line that has the most of the names, or nil. A title may have them too.
func (s *source) findHeader(names []string) (best *header) {
	head := s.head()
	for at := range head {
		if best != nil && len(best.found) == len(names) && s.ahead[at].number > best.rowLine(1) {
			break
		}
		later := s.headerAt(at, head, names)
		if later != nil && (best == nil || later.replaces(best)) {
			best = later
		}
	}
	return best
}

// replaces reports whether a header is a better one than another above it.
func (h *header) replaces(above *header) bool {
	noRowBetween := h.number < above.rowLine(0)
	switch {
	case h.commented && !above.commented:
		return noRowBetween && above.fitting == nil && len(h.found) >= len(above.found)
	case len(h.found) > len(above.found):
		return true
	case len(h.found) < len(above.found):
		return noRowBetween && !h.commented && h.fitting != nil && (above.commented || above.fitting == nil)
	}
	// One row under other headings is a block of settings, unless columns were only added or dropped at the end.
	// Any more rows are the table's first part.
	shared := min(len(h.cells), len(above.cells))
	otherHeadings := len(h.cells) != len(above.cells) && !slices.Equal(h.cells[:shared], above.cells[:shared])
	return noRowBetween || !h.commented && h.number < above.rowLine(1) && otherHeadings
}

// headerAt returns the reading of a line as a header that suits most rows below it, or nil if it has no name.
func (s *source) headerAt(at, head int, names []string) (best *header) {
	for _, h := range s.headings(at) {
		if countNumbers(h.cells) == len(h.cells) {
			continue
		}
		h.found = locate(h.cells, names)
		if len(h.found) == 0 {
			continue
		}
		for _, by := range s.rowSeparators(h.by) {
			trial := h
			trial.by = by
			s.judge(&trial, head)
			if h.by == tab && s.sheet == nil && trial.isAlignedByTabs() {
				trial.closeGaps(names)
			}
			if trial.commented && trial.fitting == nil {
				continue
			}
			if best == nil || trial.outdoes(best) {
				best = &trial
			}
			if trial.fitting != nil {
				break
			}
		}
	}
	return best
}

// outdoes reports whether a reading of a line is better than a more usual one.
func (h *header) outdoes(usual *header) bool {
	switch {
	case h.fitting == nil || usual.fitting == nil:
		return h.fitting != nil
	case len(h.found) == len(usual.found) && len(h.fitting) == len(usual.fitting):
		// A heading of two words makes up for the one that an index lacks, but stands over a single column.
		return h.regrouped && h.rowNames && !usual.rowNames && isPrintedFrame(h.text, h.sample)
	case len(h.found) == len(usual.found):
		return len(h.fitting) > len(usual.fitting)
	}
	return len(h.found) > len(usual.found) && len(h.fitting) >= len(usual.fitting)
}

// rowSeparators lists the separators to try under a header, its own first. numpy.savetxt writes any
// header over any rows.
func (s *source) rowSeparators(own separator) []separator {
	if s.sheet != nil {
		return []separator{tab}
	}
	all := []separator{semicolon, tab, bar, comma, spaces}
	others := slices.DeleteFunc(all, func(by separator) bool { return by == own })
	return append([]separator{own}, others...)
}

// judge samples the records below a header, and notes which are rows under it.
func (s *source) judge(h *header, head int) {
	h.sample, h.fitting = nil, nil
	end := max(head, h.at+h.lines+leastHeadLines)
	for at := h.at + h.lines; at < end && len(h.sample) < sampleSize; {
		if _, ok := s.peek(at); !ok {
			break
		}
		r := s.record(at, h.by, h.width)
		if !r.isBlank() && (!r.hashed || countNumbers(r.cells) > 0) {
			h.sample = append(h.sample, r)
		}
		at += r.lines
	}
	h.rowNames = s.sheet == nil && h.hasRowNames()
	for _, r := range h.sample {
		if h.fits(&r, s.sheet != nil) {
			h.fitting = append(h.fitting, r.number)
		}
	}
}

// columns returns the number of cells in a row.
func (h *header) columns() int { return h.place(len(h.cells)) }

// place returns the cell of a row that lies under a heading.
func (h *header) place(heading int) int {
	if h.rowNames {
		return heading + 1
	}
	return heading
}

// fits reports whether a record has the header's width, and numbers under its names.
func (h *header) fits(r *record, inSheet bool) bool {
	mustBeFull := h.by == spaces || h.commented
	if !inSheet && (h.overflows(r) || mustBeFull && r.width < h.columns()) {
		return false
	}
	for _, columns := range h.found {
		if !isNumber(cell(r.cells, h.place(columns[0]))) {
			return false
		}
	}
	return true
}

// overflows reports whether a record has cells beyond the headings. They may lie under empty headings at the end,
// unless they could be decimals that a comma has split off.
func (h *header) overflows(r *record) bool {
	if len(r.cells) <= h.columns() {
		return false
	}
	return len(r.cells) > h.place(h.width) || h.by == comma && countNumbers(r.cells[h.columns():]) > 0
}

// hasRowNames reports whether each row has one cell more than the header, and that cell is the row's name: quoted,
// a word, a count of the rows, or printed left of the headings. With commas a count is not enough, since decimal
// commas also make more cells.
func (h *header) hasRowNames() bool {
	rows, count := 0, 1
	if strings.HasPrefix(h.text, " ") && cell(firstRow(h.sample), 0) == "0" {
		count = 0 // pandas aligns its header, and counts from 0
	}
	counted := h.by != comma && !h.commented
	named := !h.commented
	full := false
	for _, r := range h.sample {
		if r.hashed || countNumbers(r.cells) == 0 {
			continue
		}
		if len(r.cells) > h.width+1 || r.width <= h.width {
			return false
		}
		full = full || len(r.cells) == h.width+1
		named = named && (strings.HasPrefix(r.text, `"`) && !strings.Contains(r.cells[0], ",") || isWord(r.cells[0]))
		counted = counted && r.cells[0] == strconv.Itoa(count+rows)
		rows++
	}
	if !full {
		return false
	}
	return named || counted && rows > 1 || h.by == spaces && !h.commented && isPrintedFrame(h.text, h.sample)
}

// firstRow returns the cells of the first record that has numbers and is no comment.
func firstRow(records []record) []string {
	for _, r := range records {
		if !r.hashed && countNumbers(r.cells) > 0 {
			return r.cells
		}
	}
	return nil
}
