package table

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// caption introduces headings in a comment, as in "# Columns: time temp".
	caption = regexp.MustCompile(`^\pL[\pL ]*:\s+`)
	// prose has a word that no list of headings has.
	prose = regexp.MustCompile(`(?i)\s(vs\.?|versus|against|and|of|over|the|for)\s`)
	gap   = regexp.MustCompile(`\s{2,}`)
	// spacedUnit is a unit after a space, as in "Time (s)" and "time / s".
	spacedUnit = regexp.MustCompile(`\s+(\([^()]*\)|\[[^\[\]]*\]|/\s*\S+)`)
)

// headings returns the ways to split a line into headings, the most usual first.
func (s *source) headings(at int) (all []header) {
	text := s.ahead[at].text
	trimmed := strings.TrimSpace(text)
	if !startsWithHash(text, spaces) {
		all = s.splitHeadings(at, beforeComment(text), false)
		if beforeComment(text) != text { // as in "Run #,time"
			all = append(all, s.splitHeadings(at, text, false)...)
		}
		if !strings.HasPrefix(trimmed, "% ") && !strings.HasPrefix(trimmed, "//") {
			return all
		}
	}
	inner := caption.ReplaceAllString(commentText(text), "")
	if s.separatorOf(inner) == spaces && prose.MatchString(inner) {
		return all
	}
	// The mark may also be the heading of a column of numbers, as in "# time temp" over "1 0 1.5".
	all = slices.Concat(s.splitHeadings(at, inner, true), all)
	if fields := strings.Fields(trimmed); fields[0] == "#" && inner == commentText(text) {
		all = append(all, s.splitHeadings(at, trimmed, true)...)
	}
	return all
}

// splitHeadings returns the ways to split a text that stands for the line.
func (s *source) splitHeadings(at int, text string, commented bool) (all []header) {
	separators := []separator{tab}
	if s.sheet == nil {
		separators = delimitersIn(text)
		if strings.Count(text, `"`)%2 == 1 { // a heading goes on in the next line
			separators = slices.Clone(delimiters)
		}
		// Tabs may only align the words, and a unit may have a comma in it.
		outside := delimitersIn(spacedUnit.ReplaceAllString(text, ""))
		if outside == nil || slices.Equal(outside, []separator{tab}) {
			separators = append(separators, spaces)
		}
	}
	for _, by := range separators {
		h := header{at: at, by: by, commented: commented}
		if text == s.ahead[at].text && !commented && beforeComment(text) == text {
			h.record = s.record(at, by, 0)
		} else {
			h.record = record{line: s.ahead[at], lines: 1}
			h.cells, _ = s.split(nil, text, by)
			h.width = len(h.cells)
			h.cells = withoutEmptyEnd(h.cells)
		}
		all = append(all, h)
		if by != spaces || h.lines > 1 {
			continue
		}
		for _, cells := range [][]string{s.wordsWithUnits(text), s.phrases(text)} {
			if len(cells) < len(h.cells) {
				regrouped := h
				regrouped.cells, regrouped.width, regrouped.regrouped = cells, len(cells), true
				all = append(all, regrouped)
			}
		}
	}
	return all
}

// wordsWithUnits splits at spaces, but keeps each unit with the word before it.
func (s *source) wordsWithUnits(text string) []string {
	const glue = "\x00"
	words, _ := s.split(nil, spacedUnit.ReplaceAllStringFunc(text, func(unit string) string {
		return glue + strings.Join(strings.Fields(unit), glue)
	}), spaces)
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, glue, " ")
	}
	return words
}

// phrases splits only at two or more spaces.
func (s *source) phrases(text string) []string {
	cells, _ := s.split(nil, gap.ReplaceAllString(strings.TrimSpace(text), "\t"), tab)
	return cells
}

// guessHeadings returns the headings of a table that has none of the names: of the lines of words above its first row,
// the first that is as wide as that row.
func (s *source) guessHeadings() []string {
	head := s.head()
	for row := range head {
		r := s.record(row, s.separatorOf(beforeComment(s.ahead[row].text)), 0)
		if r.hashed || countNumbers(r.cells) == 0 {
			continue
		}
		var headings []string
		for at := row - 1; at >= 0 && at >= row-leastHeadLines; at-- {
			for _, h := range s.headings(at) {
				overRowNames := len(h.cells)+1 == r.width && strings.HasPrefix(r.text, `"`)
				fitsRow := len(h.cells) >= len(r.cells) && len(h.cells) <= r.width || overRowNames
				if fitsRow && countNumbers(h.cells) == 0 && (headings == nil || !slices.ContainsFunc(headings, isName)) {
					headings = h.cells
				}
			}
		}
		if headings != nil {
			return headings
		}
	}
	return nil
}

func isName(heading string) bool { return !isUnit(heading) }
