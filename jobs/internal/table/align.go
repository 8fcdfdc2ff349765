package table

// This file assigns the cells of a row to the columns, where it has more or fewer than the header.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// arrange returns the cells of a record by their columns. If it is not clear which they belong to, the error says so.
func (c *columnReader) arrange(r *record) ([]string, error) {
	h := c.header
	switch {
	case c.sheet != nil:
		return r.cells, nil
	case h.overflows(r):
		cure := "give every column a heading"
		switch h.by {
		case comma:
			cure = "with decimal commas, put semicolons between cells, and put text with commas in quotes"
		case spaces:
			cure = "put text with spaces in quotes, or commas between cells"
			if strings.HasPrefix(h.text, " ") || len(r.cells) == len(h.cells)+1 {
				cure = "if the rows start with an index, leave it out (in pandas, with index=False) or give each " +
					"of its columns a heading; otherwise " + cure
			}
		}
		return r.cells, fmt.Errorf("%d cells under a header of %d; %s", len(r.cells), len(h.cells), cure)
	case h.tabsAlign && r.width < h.columns() && !c.lacksOnlyNotes(r):
		return r.cells, fmt.Errorf("%d cells under a header of %d, and tabs that align the columns do not show "+
			"which is missing; write NA in its place", len(r.cells), h.columns())
	case h.by != spaces || r.width >= h.columns() || c.lacksOnlyNotes(r):
		return r.cells, nil
	}
	if cells := c.alignment.spread(r); cells != nil {
		return cells, nil
	}
	return r.cells, fmt.Errorf("%d cells under a header of %d, and spaces do not show which is missing; "+
		"write NA in its place, and put a heading with spaces in quotes", len(r.cells), h.columns())
}

// notes is the heading of a column that is often empty.
var notes = regexp.MustCompile(`(?i)^(note|comment|remark|flag)s?$`)

// lacksOnlyNotes reports whether a short row can only lack cells at its end: it has numbers wherever a full row has.
// If no row is full, the headings that are left over must be those of notes, or else the columns that are read must
// come first, so that no heading of two words can displace them.
func (c *columnReader) lacksOnlyNotes(r *record) bool {
	if c.fullRow == nil {
		leftOver := c.header.cells[min(len(r.cells), len(c.header.cells)):]
		comeFirst := c.columns[len(c.columns)-1].place == len(c.columns)-1
		areNotes := notes.MatchString(strings.Join(leftOver, " "))
		return (comeFirst || areNotes) && len(r.cells) == len(firstRow(c.header.sample))
	}
	for at := c.columns[0].place; at < len(c.fullRow); at++ {
		if isNumber(c.fullRow[at]) != isNumber(cell(r.cells, at)) {
			return false
		}
	}
	return true
}

// An extent is the characters of a line from lo up to hi.
type extent struct{ lo, hi int }

var word = regexp.MustCompile(`\S+`)

func extents(text string) (all []extent) {
	characters, bytes := 0, 0
	for _, at := range word.FindAllStringIndex(text, -1) {
		lo := characters + utf8.RuneCountInString(text[bytes:at[0]])
		characters, bytes = lo+utf8.RuneCountInString(text[at[0]:at[1]]), at[1]
		all = append(all, extent{lo, characters})
	}
	return all
}

// An alignment is where the columns of a table lie that is padded with spaces. It tells which cell a short row lacks.
type alignment []extent

// alignmentOf returns the alignment of the full rows among some records, or nil if they are not padded into columns.
func alignmentOf(records []record, width int) (columns alignment) {
	padded := false
	for _, r := range records {
		if len(r.cells) != width || r.hashed || countNumbers(r.cells) == 0 {
			continue
		}
		cells := extents(r.text)
		if len(cells) != width || strings.Contains(r.text, "\t") {
			return nil
		}
		if columns == nil {
			columns = cells
		}
		for i, e := range cells {
			columns[i] = extent{min(columns[i].lo, e.lo), max(columns[i].hi, e.hi)}
		}
		padded = padded || strings.Contains(strings.TrimSpace(r.text), "  ")
	}
	for i := 1; i < len(columns); i++ {
		padded = padded && columns[i-1].hi < columns[i].lo
	}
	if !padded {
		return nil
	}
	return columns
}

// spread puts each cell of a short row into its column. It returns nil unless each lies within a column of its own,
// or starts or ends with it and touches no other.
func (a alignment) spread(r *record) []string {
	found := extents(r.text)
	if a == nil || len(found) != len(r.cells) || strings.Contains(r.text, "\t") {
		return nil
	}
	cells, column := make([]string, len(a)), 0
	for i, e := range found {
		for column < len(a) && a[column].hi <= e.lo {
			column++
		}
		if column == len(a) || cells[column] != "" || column+1 < len(a) && e.hi > a[column+1].lo {
			return nil
		}
		within := a[column].lo <= e.lo && e.hi <= a[column].hi
		if !within && e.lo != a[column].lo && e.hi != a[column].hi {
			return nil
		}
		cells[column] = r.cells[i]
	}
	return cells
}

// withoutEmpty returns a copy of the cells that are not empty.
func withoutEmpty(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(text string) bool { return text == "" })
}

// isAlignedByTabs reports whether the empty headings only move the others over their columns. No row has more values
// than there are other headings, and some row has just as many, in other places and between another number of tabs.
func (h *header) isAlignedByTabs() bool {
	headings := withoutEmpty(h.cells)
	if len(headings) == len(h.cells) || h.fitting == nil || h.rowNames {
		return false
	}
	bothOrNeitherEmpty := func(a, b string) bool { return (a == "") == (b == "") }
	displaced := false
	var firstCells []string
	for _, r := range h.sample {
		if r.hashed || countNumbers(r.cells) == 0 {
			continue
		}
		values := len(withoutEmpty(r.cells))
		if values > len(headings) {
			return false
		}
		inPlace := r.width == h.width || slices.EqualFunc(r.cells, h.cells, bothOrNeitherEmpty)
		displaced = displaced || values == len(headings) && !inPlace
		firstCells = append(firstCells, r.cells[0])
	}
	// A single tab at the start of the header is rather the corner over an index.
	if displaced && slices.Equal(h.cells[1:], headings) {
		isIndex := progressionOf(firstCells).counts() || isWord(firstCells[0])
		return !isIndex && !notes.MatchString(headings[len(headings)-1])
	}
	return displaced
}

// closeGaps takes the empty cells out of a header that tabs align, and out of its sample.
func (h *header) closeGaps(names []string) {
	h.tabsAlign = true
	h.cells = withoutEmpty(h.cells)
	h.width = len(h.cells)
	h.found = locate(h.cells, names)
	h.fitting = nil
	for i := range h.sample {
		r := &h.sample[i]
		r.closeGaps()
		if h.fits(r, false) {
			h.fitting = append(h.fitting, r.number)
		}
	}
}

func (r *record) closeGaps() {
	r.cells = withoutEmpty(r.cells)
	r.width = len(r.cells)
}

// standsBesideIndex reports whether a row lies under a header as pandas and R print a data frame: its first cell is
// left of all headings, and each other cell ends where a heading does.
//
//	    time  temp
//	10     0   1.0
//	2      1  13.5
func standsBesideIndex(header, row string) bool {
	headings, cells := extents(header), extents(row)
	if len(headings) == 0 || len(cells) < 2 || cells[0].hi >= headings[0].lo || strings.Contains(header+row, "\t") {
		return false
	}
	next := 0
	for _, e := range cells[1:] {
		for next < len(headings) && headings[next].hi < e.hi {
			next++
		}
		if next == len(headings) || headings[next].hi != e.hi {
			return false
		}
	}
	return true
}

// spacedThousands starts a row whose first two cells may be one number, as 1 500 is.
var spacedThousands = regexp.MustCompile(`^\s*[-+−]?[1-9]\d{0,2} \d{3}\b`)

// isPrintedFrame reports whether standsBesideIndex holds for all rows among some records, and their index cannot be
// the thousands of the next column.
func isPrintedFrame(header string, records []record) bool {
	someIndex := false
	for _, r := range records {
		if r.hashed || countNumbers(r.cells) == 0 {
			continue
		}
		if !standsBesideIndex(header, r.text) {
			return false
		}
		someIndex = someIndex || !spacedThousands.MatchString(r.text)
	}
	return someIndex
}
