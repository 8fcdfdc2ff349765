package table

import (
	"bufio"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

// A separator is the character between cells. Any run of white space counts as one of spaces.
type separator byte

const (
	semicolon separator = ';'
	tab       separator = '\t'
	bar       separator = '|'
	comma     separator = ','
	spaces    separator = ' '
)

// delimiters are the separators but spaces, with the one first that is least likely to be part of a cell.
var delimiters = []separator{semicolon, tab, bar, comma}

var quoted = regexp.MustCompile(`"[^"]*"`)

// delimitersIn returns the delimiters that a line has outside quotes.
func delimitersIn(text string) (found []separator) {
	if strings.Contains(text, `"`) {
		text = quoted.ReplaceAllString(text, "")
	}
	for _, by := range delimiters {
		if strings.IndexByte(text, byte(by)) >= 0 {
			found = append(found, by)
		}
	}
	return found
}

// separatorOf returns the most likely separator of a line.
func (s *source) separatorOf(text string) separator {
	if s.sheet != nil {
		return tab
	}
	return append(delimitersIn(text), spaces)[0]
}

// A quoting is how the quotes of a text were found.
type quoting int

const (
	closed   quoting = iota
	unclosed         // the text ends within quotes
	stray            // a quote that runs over a line's end is closed in the middle of a cell
)

// split appends the cells of a text to an empty slice.
func (s *source) split(cells []string, text string, by separator) ([]string, quoting) {
	switch {
	case strings.Contains(text, `"`):
		return s.quotes.split(cells, text, by)
	case by == spaces:
		return slices.AppendSeq(cells, strings.FieldsSeq(text)), closed
	}
	for {
		end := strings.IndexByte(text, byte(by))
		if end < 0 {
			return append(cells, strings.TrimSpace(text)), closed
		}
		cells = append(cells, strings.TrimSpace(text[:end]))
		text = text[end+1:]
	}
}

// A quoteReader splits one text after another with the same csv.Reader, which is costly to make.
type quoteReader struct {
	text   strings.Reader
	buffer *bufio.Reader
	reader *csv.Reader
}

func (q *quoteReader) split(cells []string, text string, by separator) ([]string, quoting) {
	if q.reader == nil {
		q.buffer = bufio.NewReader(&q.text)
		q.reader = csv.NewReader(q.buffer) // which keeps a bufio.Reader as its buffer
		q.reader.FieldsPerRecord, q.reader.ReuseRecord = -1, true
	}
	if by == spaces {
		text = strings.TrimSpace(strings.ReplaceAll(text, "\t", " "))
	}
	q.text.Reset(text)
	q.buffer.Reset(&q.text)
	q.reader.Comma, q.reader.TrimLeadingSpace = rune(by), by != tab
	state := closed
	fields, err := q.reader.Read()
	if err != nil {
		fields, state = splitLoosely(text, by)
	}
	for _, field := range fields {
		cells = append(cells, strings.TrimSpace(strings.Trim(strings.TrimSpace(field), `"`)))
	}
	return cells, state
}

// splitLoosely splits what RFC 4180 forbids: a quote within a bare cell (5" pipe), text or spaces after a closing
// quote, and R's \" for a quote within quotes. The LazyQuotes of encoding/csv would take the second for a quote that
// is still open, and swallow the cells after it.
func splitLoosely(text string, by separator) (cells []string, state quoting) {
	for {
		text = strings.TrimLeft(text, " ")
		inside := ""
		if strings.HasPrefix(text, `"`) {
			end := closingQuote(text)
			if end < 0 {
				return append(cells, text), max(state, unclosed)
			}
			inside, text = text[1:end], text[end+1:]
		}
		outside, rest, more := strings.Cut(text, string(rune(by)))
		if strings.Contains(inside, "\n") && strings.TrimSpace(outside) != "" {
			state = stray
		}
		cells = append(cells, inside+outside)
		if !more {
			return cells, state
		}
		text = rest
	}
}

// closingQuote returns the index of the quote that matches the first character, or -1.
func closingQuote(text string) int {
	last := strings.LastIndexByte(text, '"')
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`), strings.HasPrefix(text[i:], `\"`) && i+1 < last:
			i++
		case text[i] == '"':
			return i
		}
	}
	return -1
}
