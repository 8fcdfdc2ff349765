package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MaxRows is the most rows of a table with a header.
const MaxRows = 5_000_000

// A Query says what to take from a table.
type Query struct {
	Names       []string // of the columns; the others may hold anything
	Optional    string   // one of the names that the table need not have
	Sheet       string   // of a workbook; "" for the first
	SkipMissing bool     // leave out a row that lacks one of the values, and do not refuse it
}

// Columns are those of a table that were asked for.
type Columns struct {
	Header   []string // all its headings
	Values   map[string][]float64
	Rows     int
	Warnings []Warning
	// Irregular says that the rows are not simply the lines below the last header that do not start with #.
	Irregular bool
}

// An Absent is the error for a name that no column has. The Columns that come with it have only their Header.
type Absent struct {
	Name   string // "" if none was asked for
	Sheets string // names the other sheets of a workbook, to follow a message
}

func (a *Absent) Error() string { return fmt.Sprintf("no column is named %q%s", a.Name, a.Sheets) }

// Read returns some columns of a text file or a workbook.
func Read(path string, query Query) (*Columns, error) {
	s, err := open(path, query.Sheet)
	if err != nil {
		return nil, err
	}
	defer s.close()
	h := s.findHeader(query.Names)
	if h == nil {
		h = &header{record: record{cells: s.guessHeadings()}}
	}
	if h.cells == nil {
		return nil, s.fault(1, fmt.Errorf("none of the first %d lines names any of the columns %.40v; "+
			"add a header, or use its names in the formula%s", headLines, query.Names, s.otherSheets()))
	}
	for _, name := range query.Names {
		if h.found[name] == nil && name != query.Optional {
			return &Columns{Header: h.cells}, &Absent{name, s.otherSheets()}
		}
	}
	if len(h.found) == 0 {
		return &Columns{Header: h.cells}, &Absent{"", s.otherSheets()}
	}
	return readColumns(s, h, query)
}

// A column is one that is being read.
type column struct {
	name, heading string
	place         int // among the cells of a row
	values        []float64
	moments       moments // of the values since the last header
	skipped       moments // of the numbers in the rows that were skipped since then
}

// A columnReader takes the records below a header.
type columnReader struct {
	*source
	query   Query
	header  *header
	columns []column // from left to right
	numbers Numbers
	values  []float64 // of the row at hand

	hashes      hashRule
	hashExample *line // under allHashes, a label that was read: one that is no number, if there was any
	alignment   alignment
	fullRow     []string // the cells of some row that lacks none

	rows, rowsSinceHeader int
	firstLine             int // of the rows
	skipped               int // rows that lack a value
	afterBlank            bool
	afterSummary          bool
	tail                  tail
	pending               *textRun
	irregular             bool
}

func readColumns(s *source, h *header, query Query) (*Columns, error) {
	c := &columnReader{source: s, query: query}
	if err := c.adopt(h); err != nil {
		return nil, s.fault(h.number, err)
	}
	for _, above := range s.ahead[:h.at] {
		s.passOver(above, h.by, h.columns())
	}
	c.warnOfHeader()
	s.skip(h.at + h.lines)
	shape := func() (separator, int) { return c.header.by, c.header.place(c.header.width) }
	if err := s.eachRecord(shape, c.take); err != nil {
		return nil, err
	}
	if err := c.finish(); err != nil {
		return nil, err
	}
	result := &Columns{
		Header: h.cells, Values: map[string][]float64{}, Rows: c.rows, Warnings: s.warnings(), Irregular: c.irregular,
	}
	for _, column := range c.columns {
		result.Values[column.name] = column.values
	}
	return result, nil
}

// adopt makes a header the one that the next rows lie under.
func (c *columnReader) adopt(h *header) error {
	var columns []column
	for _, name := range c.query.Names {
		found := h.found[name]
		if found == nil {
			continue
		}
		next := column{name: name, heading: h.cells[found[0]], place: h.place(found[0])}
		if len(found) > 1 || slices.ContainsFunc(columns, func(other column) bool { return other.place == next.place }) {
			return fmt.Errorf("it is not clear which column is %q; give each its own name", name)
		}
		if at := slices.IndexFunc(c.columns, func(old column) bool { return old.name == name }); at >= 0 {
			if plain(c.columns[at].heading) != plain(next.heading) {
				return fmt.Errorf("the column %.40q was %.40q in line %d; "+
					"use one unit and one heading, or a file for each table",
					next.heading, c.columns[at].heading, c.header.number)
			}
			next.values = c.columns[at].values
		}
		columns = append(columns, next)
	}
	slices.SortFunc(columns, func(a, b column) int { return a.place - b.place })
	c.header, c.columns, c.values = h, columns, make([]float64, len(columns))
	c.fullRow = nil
	c.hashes = c.hashRule()
	c.irregular = c.irregular || h.regrouped || h.tabsAlign
	if h.by == spaces {
		c.alignment = alignmentOf(h.sample, h.columns())
	}
	for _, r := range h.sample {
		if len(r.cells) == h.columns() && slices.Contains(h.fitting, r.number) && !r.hashed {
			c.fullRow = r.cells
			break
		}
	}
	return nil
}

// warnOfHeader says where the headings may have been meant otherwise.
func (c *columnReader) warnOfHeader() {
	h := c.header
	if h.rowNames && !strings.HasPrefix(strings.TrimSpace(h.sample[0].text), `"`) {
		c.warn(h.number, "the rows have one cell more than the header, so their first is taken for the row's name; "+
			"to be sure, give every column a heading")
	}
	if h.tabsAlign {
		c.warn(h.number, "the header has more tabs than the rows, so they are taken to align it, and not to leave "+
			"a column without a heading; to be sure, put one tab between cells")
	}
	for _, column := range c.columns {
		if _, after := cutUnit(column.heading); after != "" && !unit.MatchString(after) {
			c.warnApart(h.number, fmt.Sprintf("the column %.40q is taken for %s, as if %.40q were its unit",
				column.heading, column.name, after))
		}
	}
}

// take reads one record.
func (c *columnReader) take(r *record) error {
	if r.isBlank() {
		c.afterBlank = true
		return nil
	}
	if c.header.tabsAlign {
		r.closeGaps()
	}
	if r.hashed && !c.isHashLabel(r) {
		return c.takeComment(r)
	}
	c.irregular = c.irregular || r.lines > 1 || r.ditto
	cells, misfit := c.arrange(r)
	var err error
	if misfit == nil && c.parse(cells) {
		err = c.takeRow(r, cells)
	} else {
		err = c.takeOther(r, cells, misfit)
	}
	c.afterBlank = false
	return err
}

// parse reads the values of a row, and reports whether all are numbers.
func (c *columnReader) parse(cells []string) bool {
	for i := range c.columns {
		value, ok := Number(cell(cells, c.columns[i].place))
		if !ok {
			return false
		}
		c.values[i] = value
	}
	return true
}

// takeRow adds the values that were parsed.
func (c *columnReader) takeRow(r *record, cells []string) error {
	if c.isSummaryRow(r, cells) {
		return nil
	}
	if err := c.checkRow(r, cells); err != nil {
		return err
	}
	c.warnOfSecondTable(r)
	for i := range c.columns {
		column := &c.columns[i]
		if err := c.numbers.admit(cells[column.place], c.values[i], r.number); err != nil {
			return c.fault(r.number, fmt.Errorf("column %.40s: %w", column.heading, err))
		}
		column.values = append(column.values, c.values[i])
		column.moments.add(c.values[i])
	}
	c.addToTail(r, cells)
	if c.rows == 0 {
		c.firstLine = r.number
	}
	c.rows++
	c.rowsSinceHeader++
	c.afterSummary = false
	return nil
}

// checkRow refuses a row that cannot follow what came before it, and warns of one whose form is unusual.
func (c *columnReader) checkRow(r *record, cells []string) error {
	switch {
	case c.pending != nil:
		return c.pending.err
	case c.rows == MaxRows:
		return c.fault(r.number, fmt.Errorf("a table may have at most %d rows; thin it out", MaxRows))
	}
	if err := c.checkHash(r); err != nil {
		return c.fault(r.number, err)
	}
	if r.width >= c.header.columns() || c.sheet != nil {
		return nil
	}
	// Without a full row to compare with, spaces or an empty heading may have moved the headings off their columns.
	lastUsed := c.columns[len(c.columns)-1].place
	mayBeShifted := c.fullRow == nil &&
		(c.header.by == spaces || slices.Contains(c.header.cells[:min(lastUsed, len(c.header.cells))], ""))
	switch {
	case len(cells) > len(r.cells):
		c.irregular = c.irregular || !slices.Equal(cells[:len(r.cells)], r.cells)
		c.warn(r.number, "the row has empty cells, and the others are read by where they stand in the line")
	case mayBeShifted || countNumbers(c.fullRow[min(r.width, len(c.fullRow)):]) > 0:
		c.warn(r.number, "%d cells under a header of %d; those at the end are taken to be missing",
			r.width, c.header.columns())
	}
	return nil
}

// finish checks the table as a whole.
func (c *columnReader) finish() error {
	if run := c.pending; run != nil {
		if !run.footer || c.rows == 0 {
			return run.err
		}
		c.warn(run.lines[0].number, "the table is taken to end above %.60q, and the rest is left out",
			strings.TrimSpace(run.lines[0].text))
	}
	if c.rows == 0 && c.skipped > 0 {
		return c.fault(c.header.number,
			errors.New("every row under this header lacks a value that the formula uses; add the data"))
	}
	if c.rows == 0 {
		return c.fault(c.header.number,
			fmt.Errorf("there are no rows under this header, apart from any comments; add the data%s", c.otherSheets()))
	}
	c.warnOfSummaries()
	c.numbers.warnOfPoints(c.source, c.header.by)
	if c.sheet != nil {
		if err := c.warnOfDates(); err != nil {
			return fmt.Errorf("%s: %w", c.path, err)
		}
	}
	return c.numbers.Doubt(c.path)
}
