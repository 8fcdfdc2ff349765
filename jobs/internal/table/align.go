package table

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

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

// alignmentOf returns that of the full rows among some records, or nil if they are not padded into columns.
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
