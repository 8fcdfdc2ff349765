package table

// This file notices a second table whose header is a comment. Two words over two columns may also be a remark, so the
// rows below them are still read, with a warning.

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// remarkWord is a word that makes a remark of those beside it, as in "second run".
var remarkWord = regexp.MustCompile(`(?i)^(the|is|was|are|were|not|after|before|here|below|above|again|` +
	`new|next|first|second|third|last|more|from|with|todo)$`)

// A commentHeader is a comment among the rows that could be the header of the next ones.
type commentHeader struct {
	line
	width int
}

// commentHeaders returns the ways to read the comment at hand as other headings than those of the table.
func (s *source) commentHeaders(table *record, by separator) (all []commentHeader) {
	comment := s.ahead[0]
	readings := s.headings(0)
	if _, afterTitle, titled := strings.Cut(comment.text, ": "); titled { // as in "# Table 2: V I"
		readings = append(readings, s.splitHeadings(0, afterTitle, true)...)
	}
	// Where the table's header has delimiters, words between spaces are a remark, unless they are symbols.
	delimited := by != spaces && by != tab && len(delimitersIn(table.text)) > 0
	sameName := func(a, b string) bool { return plain(a) == plain(b) }
	for _, h := range readings {
		switch {
		case !h.commented:
		case slices.EqualFunc(h.cells, table.cells, sameName):
			return nil
		case !areHeadings(h.cells), delimited && h.by == spaces && slices.ContainsFunc(h.cells, isLongerThanSymbol):
		default:
			all = append(all, commentHeader{comment, len(h.cells)})
		}
	}
	return all
}

func isLongerThanSymbol(heading string) bool {
	const longestSymbol = 2
	stem, _ := cutUnit(heading)
	return utf8.RuneCountInString(stem) > longestSymbol
}

// areHeadings reports whether some cells could be the names of two or more columns.
func areHeadings(cells []string) bool {
	remarkWords := 0
	for _, text := range cells {
		if isNumber(text) || !strings.ContainsFunc(text, unicode.IsLetter) || strings.ContainsAny(text, ":=!?#") {
			return false
		}
		if slices.ContainsFunc(strings.Fields(withoutBrackets(text)), remarkWord.MatchString) {
			remarkWords++
		}
	}
	return len(cells) > 1 && (remarkWords == 0 || remarkWords == len(cells)) // "before after" is a header
}

// noteComment keeps the comment at hand until the next row, if it could be a header.
func (s *source) noteComment(table *record, by separator) {
	if len(s.otherHeaders) < headLines {
		s.otherHeaders = append(s.otherHeaders, s.commentHeaders(table, by)...)
	}
}

// warnOfSecondTable warns if a comment since the last row has a heading for each cell or each number of this one.
func (s *source) warnOfSecondTable(row *record) {
	for _, h := range slices.Backward(s.otherHeaders) {
		if h.width == len(row.cells) || h.width == row.width || h.width == countNumbers(row.cells) {
			s.warn(h.number, "%.60q may be the header of a second table, but the rows below it are read as more of "+
				"the first; if it is, give each table a file", strings.TrimSpace(h.text))
			break
		}
	}
	s.otherHeaders = nil
}
