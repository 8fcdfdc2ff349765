package table

// This file tells a ditto mark, which stands for the cell above it, from a quote that opens a cell.

import (
	"slices"
	"strings"
)

const dittoMark = `"`

// splitAtAll splits a line at every separator, as if quotes had no meaning.
func splitAtAll(text string, by separator) []string {
	if by == spaces {
		return strings.Fields(text)
	}
	cells := strings.Split(text, string(rune(by)))
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// dittoRow returns the cells of a line that is a full row with ditto marks, and has no other quote without a partner
// in its cell. For any other line it returns nil.
func dittoRow(text string, by separator, width int) []string {
	cells := splitAtAll(text, by)
	if len(cells) < width || !slices.Contains(cells, dittoMark) {
		return nil
	}
	for i, text := range cells {
		switch {
		case text == dittoMark:
		case strings.Count(text, `"`)%2 == 1:
			return nil
		default:
			cells[i] = strings.Trim(text, `"`)
		}
	}
	if countNumbers(cells) == 0 {
		return nil
	}
	return cells
}

// readDittos reads a record again if its quotes are rather ditto marks. As quotes, they are never closed, or join it
// to another row with ditto marks, or leave it too few cells. The record starts some lines ahead.
func (s *source) readDittos(r *record, at int, by separator, width int) {
	isSuspect := r.stray || r.lines > 1 || len(r.cells) < width
	if !isSuspect || r.hashed || !strings.Contains(r.text, dittoMark) {
		return
	}
	cells := dittoRow(r.text, by, width)
	if cells == nil {
		return
	}
	last := s.ahead[at+r.lines-1]
	if r.lines > 1 && dittoRow(beforeComment(last.text), by, width) == nil {
		return
	}
	*r = record{line: r.line, lines: 1, cells: cells, ditto: true}
}

// warnOfQuotes warns where the quotes of the record at hand may have been meant otherwise.
func (s *source) warnOfQuotes(r *record, by separator, width int) {
	switch {
	case r.ditto:
		s.warn(r.number, "a quote on its own is taken for a ditto mark, and not for the start of a quoted cell")
	case r.stray:
		s.warn(r.number, "a quote is not closed, so its cell is taken to end with the line")
	case r.lines > 1:
		inQuotes := r.text[strings.LastIndexByte(r.text, '"')+1:]
		_, afterLabel, _ := strings.Cut(inQuotes, string(rune(by)))
		if len(splitAtAll(r.text, by)) >= width && countNumbers(splitAtAll(afterLabel, by)) > 0 {
			s.warn(r.number, "this looks like a row, but its quote makes it one with line %d; "+
				"if it is a row, take the quote out", s.ahead[r.lines-1].number)
		}
	}
	for _, inner := range s.ahead[1:r.lines] {
		inQuotes, _, _ := strings.Cut(inner.text, `"`)
		cells, _ := s.split(nil, inQuotes, by)
		if len(cells) >= width && countNumbers(cells) > 0 {
			s.warn(inner.number, "this looks like a row, but is read as text within the quotes of line %d", r.number)
		}
	}
}
