package table

import (
	"strings"
)

// The limits of a record whose quotes run over the ends of lines. Past them, its quote counts as never closed.
const (
	maxRecordLines = 200
	maxRecordBytes = 1 << 16
)

// A record is a line, or several that a quoted cell joins, split into cells.
type record struct {
	line            // its first; the text has no comment at its end
	lines  int      // how many it takes
	cells  []string // without the empty ones at its end, which are the spreadsheet's and not data
	width  int      // the number of cells with those
	hashed bool     // it starts with #, as a comment or a label such as #1 does
	stray  bool     // it has a quote that is never closed
	ditto  bool     // it has quotes that are read as ditto marks
}

func (r *record) isBlank() bool { return len(r.cells) == 0 }

// cell returns a cell by its index, or "" beyond the last.
func cell(cells []string, at int) string {
	if at < len(cells) {
		return cells[at]
	}
	return ""
}

// firstCell returns the first cell that is not empty, and its index.
func firstCell(cells []string) (text string, at int) {
	for at, text := range cells {
		if text != "" {
			return text, at
		}
	}
	return "", len(cells)
}

// record returns the record that starts some lines ahead, which must exist. Width is that of the table, or 0.
func (s *source) record(at int, by separator, width int) record {
	var r record
	s.fill(&r, at, by, width)
	return r
}

// fill is record, but reuses the cells of r.
func (s *source) fill(r *record, at int, by separator, width int) {
	first, _ := s.peek(at)
	*r = record{line: first, lines: 1, cells: r.cells[:0]}
	if strings.IndexByte(r.text, '#') >= 0 {
		r.hashed = startsWithHash(r.text, by)
		if !r.hashed {
			r.text = s.withoutComment(r.text, by, width)
		}
	}
	var state quoting
	r.cells, state = s.split(r.cells, r.text, by)
	if state == unclosed && len(r.text) == len(first.text) && (!r.hashed || hashLabel.MatchString(r.cells[0])) {
		s.extend(r, at, by)
	}
	s.readDittos(r, at, by, width)
	r.width = len(r.cells)
	r.cells = withoutEmptyEnd(r.cells)
	if s.hasNotes && by != spaces && countNumbers(r.cells) > 0 {
		for last := len(r.cells) - 1; r.cells[last] == "" || isWord(r.cells[last]); last-- {
			r.cells = r.cells[:last]
		}
	}
}

func withoutEmptyEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// extend adds lines to a record until its quote is closed.
func (s *source) extend(r *record, at int, by separator) {
	text := r.text
	for count := 1; count < maxRecordLines && len(text) < maxRecordBytes; count++ {
		next, ok := s.peek(at + count)
		if !ok {
			break
		}
		text += "\n" + next.text
		if !strings.Contains(next.text, `"`) {
			continue
		}
		cells, state := s.split(nil, text, by)
		if state == closed {
			r.cells, r.lines = cells, count+1
			return
		}
		if state == stray {
			break
		}
	}
	r.stray = true
}

func startsWithHash(text string, by separator) bool {
	text = strings.TrimLeft(text, " ")
	if by != tab {
		text = strings.TrimLeft(text, " \t")
	}
	return strings.HasPrefix(text, "#") && !cellError.MatchString(text)
}

// beforeComment returns a line up to a # that follows a space outside quotes.
func beforeComment(text string) string {
	inQuotes := false
	for i := range len(text) {
		switch {
		case text[i] == '"':
			// The inch mark in 5" opens no quote.
			inQuotes = !inQuotes && (i == 0 || strings.IndexByte(" \t,;|\"", text[i-1]) >= 0)
		case text[i] == '#' && i > 0 && text[i-1] == ' ' && !inQuotes && !cellError.MatchString(text[i:]):
			return text[:i]
		}
	}
	return text
}

// withoutComment is beforeComment, unless the row needs the cells from the # on, as "Sample #1,0,1" does.
func (s *source) withoutComment(text string, by separator, width int) string {
	before := beforeComment(text)
	if len(before) == len(text) {
		return text
	}
	short, _ := s.split(nil, before, by)
	whole, _ := s.split(nil, text, by)
	switch {
	case len(short) >= width:
	case by == spaces && len(whole) == width:
		return text
	case by != spaces && len(whole) > len(short) && len(whole) <= width && !isNumber(short[len(short)-1]):
		return text
	}
	return before
}

// commentText returns what follows the marks that start a comment.
func commentText(text string) string {
	return strings.TrimLeft(strings.TrimLeft(text, " \t"), "#%/ ")
}

// eachRecord visits the remaining records. Shape gives the separator and the width of the table at each.
func (s *source) eachRecord(shape func() (separator, int), visit func(r *record) error) error {
	var r record
	for {
		if _, ok := s.peek(0); !ok {
			return s.err
		}
		by, width := shape()
		s.fill(&r, 0, by, width)
		s.warnOfQuotes(&r, by, width)
		if err := visit(&r); err != nil {
			return err
		}
		s.skip(r.lines)
	}
}

// passOver leaves out a line outside the table, with a warning if it has numbers.
func (s *source) passOver(l line, by separator, width int) {
	if startsWithHash(l.text, by) {
		s.passOverComment(l, by, width)
		return
	}
	text := beforeComment(l.text)
	cells, _ := s.split(nil, text, by)
	if own := s.separatorOf(text); own != by && countNumbers(cells) == 0 {
		cells, _ = s.split(nil, text, own)
		if own == spaces && 2*countNumbers(cells) <= len(cells) {
			return // a sentence with a number in it
		}
	}
	if countNumbers(cells) > 0 {
		s.warn(l.number, "%.60q has numbers, but is outside the table and left out", strings.TrimSpace(l.text))
	}
}

// passOverComment warns of a comment that looks like a row.
func (s *source) passOverComment(l line, by separator, width int) {
	cells, _ := s.split(nil, beforeComment(commentText(l.text)), by)
	numbers := countNumbers(cells)
	fillsRow := len(cells) == width && (by != spaces || numbers > 1)
	if 2*numbers > len(cells) || numbers > 0 && fillsRow {
		s.warn(l.number, "%.60q looks like a row, but starts with # and is left out as a comment",
			strings.TrimSpace(l.text))
	}
}
