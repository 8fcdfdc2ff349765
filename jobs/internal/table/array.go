package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// A Request says what array is wanted from a file.
type Request struct {
	// Shape says what is wrong with some numbers of rows and columns. It decides between the readings of a file.
	Shape func(rows, columns int) error
	// Room, if set, has the values kept, and says whether so many fit into memory.
	Room func(values int) error
	// DecimalCommas says that a related file was saved where commas mark decimals.
	DecimalCommas bool
}

// An Array is a rectangle of numbers in a file.
type Array struct {
	Rows, Columns int
	Values        []float64 // row after row, if they were kept
	Labels        []string  // of the rows, if the file has any and the values were kept
	Headings      []string  // of the columns, if the file has any
	DecimalCommas bool      // the file has them, or the semicolons that go with them
	Warnings      []Warning

	path      string
	layout    *layout
	top, left int // the rows and columns of numbers that are only an index
}

// ReadArray checks every number of a text file or of a workbook's first sheet.
func ReadArray(path string, want Request) (*Array, error) {
	s, err := open(path, "")
	if err != nil {
		return nil, err
	}
	defer s.close()
	l, err := s.findLayout()
	if err != nil {
		return nil, err
	}
	if s.sheet != nil && len(s.sheet.Others) > 0 {
		s.warn(0, "only the first sheet, %.60q, is read, and not %.60q", s.sheet.Name, s.sheet.Others)
	}
	if a, err := asOneColumn(s, l, want); a != nil || err != nil {
		return a, err
	}
	scan, err := scanArray(s, l, want.Room)
	if err != nil {
		return nil, err
	}
	if scan.rows == 0 {
		const text = "it is not clear where the rows start; put # before each line that is none"
		return nil, s.fault(l.firstLine, errors.New(text))
	}
	a := scan.array()
	if err := scan.dropIndex(a, want.Shape); err != nil {
		if l.header != nil {
			err = fmt.Errorf("%w (line %d is taken for a header)", err, l.header.number)
		}
		return nil, s.fault(scan.lastLine, err)
	}
	scan.warnOfMargins(a)
	warnOfSplitNumbers(s, l, a, want)
	a.Warnings = s.warnings()
	return a, nil
}

// Load fills dst with the values from first on, row after row. It reads the file again.
func (a *Array) Load(dst []float64, first int) error {
	s, err := a.layout.reopen(a.path)
	if err != nil {
		return err
	}
	defer s.close()
	scan := &arrayScan{source: s, layout: a.layout}
	scan.visit = func(values []float64) error {
		start := (scan.rows - a.top) * a.Columns
		for i, value := range values[a.left:] {
			if at := start + i - first; start >= 0 && at >= 0 && at < len(dst) {
				dst[at] = value
			}
		}
		return nil
	}
	if err := scan.run(); err != nil {
		return err
	}
	if scan.rows != a.top+a.Rows {
		return fmt.Errorf("%s has changed during the run; run the job again", a.path)
	}
	return nil
}

// reopen returns the lines of a file from its first row on.
func (l *layout) reopen(path string) (*source, error) {
	s, err := open(path, "")
	if err != nil {
		return nil, err
	}
	s.hasNotes = l.hasNotes
	for {
		next, ok := s.peek(0)
		if !ok || next.number >= l.firstLine {
			return s, nil
		}
		s.skip(1)
	}
}

// An arrayScan is one pass over the rows of an array.
type arrayScan struct {
	*source
	*layout
	visit func(values []float64) error

	rows, lastLine int
	numbers        Numbers
	values         []float64 // of the row at hand
	footer         error     // for the first line of text below the rows, should more rows follow

	kept                  []float64
	names                 []string // each row's last label, or else its first number
	firstRow, firstColumn progression
}

// scanArray reads all rows, and keeps their values if there is a way to check the room.
func scanArray(s *source, l *layout, room func(int) error) (*arrayScan, error) {
	const unchecked = 1 << 20 // values
	scan := &arrayScan{source: s, layout: l}
	checkAt := unchecked
	scan.visit = func(values []float64) error {
		scan.firstColumn.add(values[0])
		if scan.rows == 0 {
			for _, value := range values {
				scan.firstRow.add(value)
			}
		}
		if room == nil {
			return nil
		}
		scan.kept = append(scan.kept, values...)
		if len(scan.kept) < checkAt {
			return nil
		}
		checkAt = 2 * len(scan.kept)
		return room(len(scan.kept))
	}
	if room != nil && (l.hasLabels() || l.hasEmptyCorner() || l.hasIndexHeading()) {
		scan.names = []string{}
	}
	return scan, scan.run()
}

func (l *layout) hasLabels() bool { return l.labels > 0 && l.sample[0].cells[l.labels-1] != "" }

func (a *arrayScan) run() error {
	a.values = make([]float64, a.width-a.labels)
	if err := a.eachRecord(func() (separator, int) { return a.by, a.width }, a.take); err != nil {
		return err
	}
	a.numbers.warnOfPoints(a.source, a.by)
	return a.numbers.Doubt(a.path)
}

func (a *arrayScan) take(r *record) error {
	if r.isBlank() {
		return nil
	}
	labelled := r.hashed && a.hashLabels && hashLabel.MatchString(r.cells[0]) && len(r.cells) == a.width
	if r.hashed && !labelled {
		if a.header != nil {
			a.noteComment(a.header, a.by)
		}
		a.passOverComment(r.line, a.by, a.width)
		return nil
	}
	if err := a.parse(r); err != nil {
		return a.takeText(r, a.fault(r.number, err))
	}
	if a.footer != nil {
		return a.footer
	}
	a.warnOfSecondTable(r)
	if a.hasLabels() && isSummary(r.cells[a.labels-1]) {
		a.warn(r.number, summaryAsData, r.cells[a.labels-1])
	}
	if a.names != nil {
		a.names = append(a.names, strings.Clone(r.cells[max(a.labels-1, 0)]))
	}
	if err := a.visit(a.values); err != nil {
		return a.fault(r.number, err)
	}
	a.rows++
	a.lastLine = r.number
	return nil
}

func (a *arrayScan) parse(r *record) (err error) {
	if len(r.cells) != a.width {
		cure := "fill every cell"
		if len(r.cells) > a.width && len(r.cells) <= a.sample[0].width {
			cure += fmt.Sprintf(", also at the end of line %d", a.firstLine)
		} else if a.by == comma && min(r.width, a.width) == a.labels+1 {
			cure += ", and write decimals with a point"
		}
		return fmt.Errorf("%d values, but the first row has %d; %s", max(len(r.cells)-a.labels, 0), len(a.values), cure)
	}
	if a.labels > 0 && a.sample[0].cells[a.labels-1] == "" && r.cells[a.labels-1] != "" {
		return fmt.Errorf("%.40q stands in a column that is empty in line %d; fill every cell",
			r.cells[a.labels-1], a.firstLine)
	}
	for i, text := range r.cells[a.labels:] {
		if a.values[i], err = a.numbers.Parse(text, r.number); err != nil {
			return err
		}
	}
	return nil
}

// takeText passes over a repeated header or a footer. For any other record it returns the error as a row.
func (a *arrayScan) takeText(r *record, asRow error) error {
	first, _ := firstCell(r.cells)
	mayBeRow := countNumbers(r.cells) > 0 || a.hasLabels() || a.width == 1 && !strings.Contains(first, " ")
	switch {
	case a.header != nil && strings.TrimSpace(r.text) == strings.TrimSpace(a.header.text):
		a.warn(r.number, "the header is repeated, and the rows above and below it are read as one table")
	case !isWord(first), len(r.cells) == a.width && mayBeRow:
		return cmp.Or(a.footer, asRow)
	case a.hasLabels() && countNumbers(r.cells) > 0 && a.footer == nil:
		return asRow // a labelled row that is too short or too long
	case a.footer == nil:
		a.footer = asRow
		a.warn(r.number, "the table is taken to end above %.60q, and the rest is left out", strings.TrimSpace(r.text))
	}
	return nil
}

// array returns all the numbers that were scanned.
func (a *arrayScan) array() *Array {
	return &Array{
		Rows: a.rows, Columns: len(a.values), Values: a.kept, Labels: a.names, path: a.path, layout: a.layout,
		DecimalCommas: a.numbers.comma.line > 0 || a.by == semicolon && a.numbers.point.line == 0,
		Headings:      a.lastHeadings(len(a.values)),
	}
}

// lastHeadings returns the headings of the last columns, or nil.
func (l *layout) lastHeadings(columns int) []string {
	if l.header == nil {
		return nil
	}
	headings := l.header.cells
	if len(headings) > l.width && l.by == tab { // the tabs may align them
		headings = withoutEmpty(headings)
	}
	if len(headings) < columns || len(headings) > l.width {
		return nil
	}
	return headings[len(headings)-columns:]
}
