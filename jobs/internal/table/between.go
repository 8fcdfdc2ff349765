package table

// This file has the lines below a header that are not rows: comments, units, repeated headers, summaries, footers,
// and rows that lack a value.

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// hashLabel is a label that starts as a comment does.
var hashLabel = regexp.MustCompile(`^#\d+\pL?$`)

// A hashRule says which of the lines that start with # are rows.
type hashRule int

const (
	noHashes       hashRule = iota // the first column holds numbers, so "#1,3" is a row that was commented out
	numberedHashes                 // it holds labels, and "#1" is one
	allHashes                      // no row starts otherwise
)

func (c *columnReader) hashRule() hashRule {
	if c.columns[0].place == 0 {
		return noHashes
	}
	rule := allHashes
	for _, r := range c.header.sample {
		switch {
		case r.hashed || !slices.Contains(c.header.fitting, r.number):
		case isNumber(r.cells[0]):
			return noHashes
		default:
			rule = numberedHashes
		}
	}
	if rule == allHashes && len(c.header.fitting) == 0 {
		return noHashes
	}
	return rule
}

// isHashLabel reports whether a record that starts with # is a row.
func (c *columnReader) isHashLabel(r *record) bool {
	if c.hashes == noHashes || c.header.overflows(r) {
		return false
	}
	if hashLabel.MatchString(r.cells[0]) {
		return countNumbers(c.used(r.cells)) > 0 && r.width > c.columns[len(c.columns)-1].place
	}
	label := r.cells[0][1:]
	if strings.HasPrefix(label, " ") || strings.HasPrefix(label, "#") || !c.header.fits(r, c.sheet != nil) {
		return false
	}
	// Among words, "#1-2" is a label. Among dates, "#2024-01-02" starts a row that was commented out.
	return c.hashes == allHashes || numeral.MatchString(label) && isWord(cell(c.fullRow, 0))
}

// checkHash warns of a row whose label could start a comment. The first row without a # can show that the rule
// which the sample gave is in doubt.
func (c *columnReader) checkHash(r *record) error {
	const asLabel = `%.40q is read as a row's label, and not as a comment; to leave the row out, put "# " before it`
	switch {
	case r.hashed && c.hashes == numberedHashes:
		c.warn(r.number, asLabel, r.cells[0])
	case r.hashed && (c.hashExample == nil || !hashLabel.MatchString(r.cells[0])):
		c.hashExample = &line{r.number, r.cells[0]}
	case r.hashed || c.hashes != allHashes || c.hashExample == nil:
	case isNumber(r.cells[0]) || !hashLabel.MatchString(c.hashExample.text):
		return errors.New("this is the first row without a #, and it is not clear whether those above are comments; " +
			"take them out, or their #")
	default:
		c.hashes = numberedHashes
		c.warn(c.hashExample.number, asLabel, c.hashExample.text)
	}
	c.irregular = c.irregular || r.hashed
	return nil
}

// used returns the cells of the columns that are read.
func (c *columnReader) used(cells []string) (used []string) {
	for _, column := range c.columns {
		used = append(used, cell(cells, column.place))
	}
	return used
}

// takeComment passes over a comment. Where the header is one, so is that of a table that was appended.
func (c *columnReader) takeComment(r *record) error {
	if c.header.commented {
		if h := c.repeatedHeader(r); h != nil {
			return c.takeHeader(r, h)
		}
	}
	if c.rowsSinceHeader > 0 {
		c.noteComment(&c.header.record, c.header.by)
	}
	c.passOverComment(r.line, c.header.by, c.header.columns())
	return nil
}

// repeatedHeader returns the record at hand as a header with the same names as the last, or nil.
func (c *columnReader) repeatedHeader(r *record) *header {
	if strings.TrimSpace(r.text) == strings.TrimSpace(c.header.text) {
		return c.header
	}
	if used := c.used(r.cells); !r.hashed && (countNumbers(used) > 0 || !slices.ContainsFunc(used, isWord)) {
		return nil
	}
	var names []string
	for _, column := range c.columns {
		names = append(names, column.name)
	}
	h := c.headerAt(0, sampleSize, names)
	if h == nil || len(h.found) < len(names) || h.fitting == nil { // then it is at most a sentence with the names in it
		return nil
	}
	return h
}

func (c *columnReader) takeHeader(r *record, h *header) error {
	if c.pending != nil {
		for _, between := range c.pending.lines {
			c.warn(between.number, "%.60q stands above a repeated header, and is left out", strings.TrimSpace(between.text))
		}
		c.pending = nil
	}
	if c.rowsSinceHeader > 0 {
		c.irregular = true
		c.warn(r.number, "the header is repeated, and the rows above and below it are read as one table")
	}
	c.warnOfSummaries()
	c.tail, c.otherHeaders = tail{}, nil
	c.rowsSinceHeader, c.afterSummary = 0, false
	for i := range c.columns {
		c.columns[i].moments, c.columns[i].skipped = moments{}, moments{}
	}
	if h == c.header {
		return nil
	}
	if err := c.adopt(h); err != nil {
		return c.fault(r.number, err)
	}
	return nil
}

// A textRun is lines of text below some rows. They are left out if a header or the file's end follows them, but
// among rows the first of them is a bad row.
type textRun struct {
	lines  []line
	err    error // for the first, as a row
	footer bool  // the first could start one
}

// takeOther takes a record that is no complete row.
func (c *columnReader) takeOther(r *record, cells []string, misfit error) error {
	if h := c.repeatedHeader(r); h != nil {
		return c.takeHeader(r, h)
	}
	used := c.used(cells)
	if c.rowsSinceHeader == 0 && c.pending == nil && c.takeUnits(r, used) {
		return nil
	}
	err := misfit
	if err == nil {
		err = c.badCell(used)
	}
	isText, footer := c.classify(r, used)
	switch {
	case isText && c.pending == nil:
		c.pending = &textRun{lines: []line{r.line}, err: c.fault(r.number, asText(err, footer)), footer: footer}
	case isText && len(c.pending.lines) < headLines:
		c.pending.lines = append(c.pending.lines, r.line)
	case c.pending != nil:
		return c.pending.err
	case c.query.SkipMissing && errors.Is(err, errMissing):
		c.skipped++
		c.addSkipped(used)
		c.warn(r.number, "the row lacks a value, and is skipped")
	default:
		return c.fault(r.number, err)
	}
	return nil
}

func asText(err error, clearly bool) error {
	if clearly {
		return fmt.Errorf("%w; if this line is no row, put # before it", err)
	}
	return err
}

var errMissing = errors.New(`fill it in, or set problem.missing = "skip" to leave such rows out`)

// badCell returns the error for the cells of the columns that are read. It is errMissing only if all that are no
// numbers are missing.
func (c *columnReader) badCell(used []string) (err error) {
	for i, text := range used {
		heading := c.columns[i].heading
		switch {
		case isNumber(text):
		case !isMissing(text):
			return fmt.Errorf("column %.40s: %w", heading, notANumber(text))
		case err == nil && text == "":
			err = fmt.Errorf("column %.40s: the cell is empty; %w", heading, errMissing)
		case err == nil:
			err = fmt.Errorf("column %.40s: %.40q is not a number; %w", heading, text, errMissing)
		}
	}
	return err
}

// takeUnits passes over a record directly below the header if it is part of that: units, a rule or a description.
func (c *columnReader) takeUnits(r *record, used []string) bool {
	allUnits, someText := true, false
	for _, text := range used {
		switch {
		case text == "" || text == "1": // the unit of a pure number
		case isUnit(text):
			someText = true
		case isWord(text):
			allUnits, someText = false, true
		default:
			return false
		}
	}
	hasNumbers := countNumbers(r.cells) > 0
	switch {
	case hasNumbers && (!allUnits || countNumbers(r.cells) > countNumbers(used) || slices.Contains(used, "-")):
		return false
	case !someText && (hasNumbers || r.width > 1 && r.cells[0] != ""):
		return false // a label and empty cells
	case !allUnits || hasNumbers:
		c.warn(r.number, "%.60q is taken for part of the header, such as its units, and left out",
			strings.TrimSpace(r.text))
	}
	return true
}

// classify reports whether a record may be text rather than a bad row, and whether it could start a footer.
func (c *columnReader) classify(r *record, used []string) (isText, footer bool) {
	first, at := firstCell(r.cells)
	if r.width == 1 && c.header.by != spaces && len(strings.Fields(first)) > 2 {
		return true, true // a sentence, though it may start with a number
	}
	if !isWord(first) && strings.Trim(first, "-=_*") != "" || first == "-" {
		return false, false
	}
	apart := c.afterBlank || c.pending != nil || isSummary(first) || strings.TrimRight(first, ":=") != first
	labelled := at < c.columns[0].place
	if countNumbers(used) > 0 {
		return !labelled || isSummary(first), apart || strings.Contains(first, " ") || len(r.cells) > c.header.columns()
	}
	if labelled && !apart && r.width > 1 && c.header.by != spaces {
		// A row's label, and no values. Only a sentence that a spreadsheet has padded is text.
		sentence := len(r.cells) == 1 && len(strings.Fields(first)) > 2
		return sentence, sentence
	}
	if labelled && !apart && r.width == c.header.columns() && !slices.ContainsFunc(used, isWord) {
		return false, false
	}
	return true, true
}
