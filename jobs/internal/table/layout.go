package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A probe is a record of a file whose layout is not known yet, split in the way that makes it most like a row.
type probe struct {
	record
	at      int // among the lines ahead
	by      separator
	labels  int // the cells up to the last that is no number
	numbers int // the cells that are numbers
}

// isRow reports whether the record is numbers, after any labels.
func (p *probe) isRow() bool { return p.numbers > 0 && p.numbers == len(p.cells)-p.labels }

// isPlainRow reports whether it is numbers alone.
func (p *probe) isPlainRow() bool { return p.isRow() && p.labels == 0 }

// isComment reports whether it starts with # and cannot be a row with a label such as #1.
func (p *probe) isComment() bool {
	return p.hashed && (!p.isRow() || !hashLabel.MatchString(p.cells[0]))
}

func (s *source) probeWith(at int, by separator, width int) probe {
	p := probe{record: s.record(at, by, width), at: at, by: by}
	for i, text := range p.cells {
		if isNumber(text) {
			p.numbers++
		} else {
			p.labels = i + 1
		}
	}
	return p
}

func (s *source) probe(at int) probe {
	text := s.ahead[at].text
	p := s.probeWith(at, s.separatorOf(beforeComment(text)), 0)
	if !p.isRow() && beforeComment(text) != text {
		if whole := s.probeWith(at, s.separatorOf(text), math.MaxInt); whole.isRow() {
			return whole
		}
	}
	if p.by == comma && !p.isPlainRow() && !p.ditto && cell(p.cells, 0) != "" { // the commas may be decimal ones
		if other := s.probeWith(at, spaces, 0); other.isRow() && (!p.isRow() || other.labels < p.labels) {
			return other
		}
	}
	return p
}

// A layout says where the numbers of an array are in its file.
type layout struct {
	firstLine  int
	by         separator
	width      int  // the cells of a row, with its labels
	labels     int  // the cells before the numbers
	hashLabels bool // some are such as #1
	hasNotes   bool // words follow the numbers
	header     *record
	sample     []probe // the first rows
}

// findLayout passes over the lines above the first row. It returns nil if there is none.
func (s *source) findLayout() (*layout, error) {
	var refusal error
	for head := s.head(); head > 0; head = s.head() {
		probes, first := s.findFirstRow(head)
		if first >= 0 {
			return s.layoutFrom(probes[:first], probes[first], head)
		}
		s.hasNotes = true
		if probes, first := s.findFirstRow(head); first >= 0 {
			s.warn(probes[first].number, "the text after the numbers of each row is left out")
			return s.layoutFrom(probes[:first], probes[first], head)
		}
		s.hasNotes = false
		for _, p := range probes {
			s.passOver(p.line, p.by, 0)
			if refusal == nil && p.numbers > 0 && !p.hashed {
				refusal = s.fault(p.number, badLabel(&p, len(p.cells)-1))
			}
		}
		s.skip(head)
	}
	if refusal == nil {
		refusal = s.fault(1, errors.New("there is no row of numbers; give CSV, a workbook or a .npy file, "+
			"or for a matrix a Matrix Market file with its banner"))
	}
	return nil, refusal
}

// badLabel names the last cell of a record, up to some index, that is no number.
func badLabel(p *probe, last int) error {
	for last > 0 && isNumber(p.cells[last]) {
		last--
	}
	return fmt.Errorf("cell %d: %w", last+1, notANumber(p.cells[last]))
}

// findFirstRow probes the lines of a head that are not blank, as far as it must, and returns the index of the first
// row among them, or -1. That is the first row of numbers alone or under a header with an empty corner. Failing
// both, it starts the longest run of labelled rows, since settings such as "gain,2" look like those too.
func (s *source) findFirstRow(head int) (probes []probe, first int) {
	for at := 0; at < head; {
		p := s.probe(at)
		at += p.lines
		if p.isBlank() {
			continue
		}
		probes = append(probes, p)
		last := len(probes) - 1
		switch {
		case last > 0 && probes[last-1].by == p.by && hasEmptyCorner(&probes[last-1].record, &p):
			return probes, last
		case p.isPlainRow() && at < head && numbersColumns(&p, s.probe(at)):
			return append(probes, s.probe(at)), last + 1
		case p.isPlainRow():
			return probes, last
		}
	}
	first, longest := -1, 0
	for start := 0; start < len(probes); {
		end, rows := start, 0
		for ; end < len(probes); end++ {
			p := &probes[end]
			if p.isRow() && !p.isComment() && len(p.cells) == len(probes[start].cells) {
				rows++
			} else if !p.isComment() || rows == 0 {
				break
			}
		}
		if rows > 0 && rows >= longest {
			first, longest = start, rows
		}
		start = max(end, start+1)
	}
	return probes, first
}

// hasEmptyCorner reports whether a record is the header of a row, with no heading over the row's first cell.
func hasEmptyCorner(header *record, row *probe) bool {
	_, headed := firstCell(header.cells)
	_, filled := firstCell(row.cells)
	if headed <= filled || len(header.cells) != len(row.cells) || row.labels == len(row.cells) || row.isComment() {
		return false
	}
	headings := header.cells[headed:]
	return countNumbers(headings) < len(headings) && !slices.ContainsFunc(headings, isMissing) ||
		strings.HasSuffix(header.text, `"`) || isScale(headings)
}

// numbersColumns reports whether a line of numbers is the header that R or pandas print over rows with names.
func numbersColumns(header *probe, row probe) bool {
	setOff := strings.HasPrefix(header.text, " ") || strings.HasPrefix(header.text, `"`)
	return setOff && row.isRow() && len(row.cells) == len(header.cells)+1 && progressionOf(header.cells).counts()
}

// isScale reports whether headings are the numbers of their columns, or coordinates.
func isScale(headings []string) bool {
	p := progressionOf(headings)
	return p.counts() && (p.first == 0 || p.length > 1) || p.isMonotonic() && p.length > 2
}

// layoutFrom settles the layout, given the first row and the records above it, and passes over those.
func (s *source) layoutFrom(above []probe, first probe, head int) (*layout, error) {
	l := &layout{
		firstLine: first.number, by: first.by, width: len(first.cells), labels: first.labels, hasNotes: s.hasNotes,
	}
	l.sample = []probe{first}
	someText := first.labels == 1
	for at := first.at + first.lines; at < head && len(l.sample) < sampleSize; {
		p := s.probeWith(at, l.by, l.width)
		at += p.lines
		isComment := p.isComment() || p.hashed && first.isPlainRow()
		if len(p.cells) == l.width && p.numbers > 0 && !isComment {
			l.sample = append(l.sample, p)
			l.labels = min(l.labels, p.labels)
			someText = someText || p.labels == 1
		}
		if bytes := len(l.sample) * len(p.text); bytes > maxRecordBytes && len(l.sample) > 1 {
			break
		}
	}
	above = withoutIndexName(above, &first)
	if len(above) > 0 {
		l.header = s.headerAbove(&above[len(above)-1], &first)
	}
	if someText && l.hasEmptyCorner() { // labels of which only some are numbers
		l.labels = max(l.labels, 1)
	}
	l.hashLabels = l.labels > 0 && !isNumber(first.cells[0])
	if err := s.checkLabels(l, &first); err != nil {
		return nil, err
	}
	if l.header != nil {
		above = above[:len(above)-1]
		if err := s.checkHeader(l, above); err != nil {
			return nil, s.fault(l.header.number, err)
		}
	}
	if err := s.checkAbove(above, l); err != nil {
		return nil, err
	}
	s.skip(first.at)
	return l, nil
}

// headerAbove returns the record above the first row, split like it, if that is a header.
func (s *source) headerAbove(p, first *probe) *record {
	header := s.record(p.at, first.by, len(first.cells))
	if header.hashed {
		header.cells, _ = s.split(nil, commentText(header.text), first.by)
		header.width = len(header.cells)
	}
	corner, at := firstCell(header.cells)
	switch {
	case len(header.cells) == 0 || p.at+p.lines < first.at && !hasEmptyCorner(&header, first):
		return nil
	case countNumbers(header.cells) == 0:
		if !slices.ContainsFunc(header.cells, isWord) && slices.ContainsFunc(header.cells, isLack) {
			return nil
		}
	case header.hashed:
		return nil
	case hasEmptyCorner(&header, first), p.isPlainRow():
	case len(header.cells) != len(first.cells) || !isWord(corner) || !isScale(header.cells[at+1:]):
		return nil
	case !strings.Contains(corner, `\`) && !isIndexName(corner) && header.cells[at+1] != "0":
		return nil
	default:
		header.cells[at] = "" // a corner such as "y\x", over the rows' names and beside the columns'
	}
	if len(header.cells) > 1 && countNumbers(header.cells) > 0 && !progressionOf(header.cells[1:]).counts() &&
		!progressionOf(header.cells).counts() {
		s.warn(header.number, "%.60q is taken for the headings of the columns, and not for a row", header.text)
	}
	return &header
}

// isLack reports whether a cell says in letters that its value is missing. A dash may be a unit or a rule.
func isLack(text string) bool { return isMissing(text) && strings.Trim(text, "-–—") != "" }

func (l *layout) hasEmptyCorner() bool {
	return l.header != nil && hasEmptyCorner(l.header, &l.sample[0])
}

// checkLabels refuses a first row whose labels are rather bad numbers, and warns if they may be.
func (s *source) checkLabels(l *layout, first *probe) error {
	for at, label := range first.cells[:l.labels] {
		switch {
		case label == "":
		case at == 0 && l.hasEmptyCorner():
		case isLack(label) || thousands.MatchString(label):
			return s.fault(first.number, badLabel(first, at))
		case !isWord(label):
			s.warn(first.number, "%.40q is no plain number, so its column is taken for the rows' labels", label)
		}
	}
	if l.by == comma && l.labels > 0 && !l.isHeaded() {
		if other := s.probeWith(first.at, spaces, 0); other.isRow() && other.labels == l.labels {
			s.warn(first.number, "the comma in %.60q is taken to separate cells, but may mark decimals; "+
				"if it does, write a point", first.text)
		}
	}
	return nil
}

// checkHeader refuses a header that is rather a bad row: it has a label, and a missing value or, directly below
// another line of its width, a badly written number. It warns of such a number in any other header.
func (s *source) checkHeader(l *layout, above []probe) error {
	h := l.header
	if h.hashed || h.width < l.width || l.labels > 0 && cell(h.cells, l.labels-1) == "" {
		return nil
	}
	second := false
	if len(above) > 0 {
		previous := &above[len(above)-1]
		second = previous.number+1 == h.number && len(previous.cells) == l.width
	}
	for at := l.labels; at < l.width; at++ {
		text := cell(h.cells, at)
		garbled := !isWord(text) && !isNumber(text) && !unit.MatchString(text) && strings.Trim(text, "-=_:") != ""
		if l.labels > 0 && (isLack(text) || second && (text == "" || garbled)) {
			return fmt.Errorf("cell %d: %w", at+1, notANumber(text))
		}
		if garbled {
			s.warn(h.number, "%.60q is taken for a header, and not for a row", h.text)
			break
		}
	}
	return nil
}

// isHeaded reports whether there is a heading for each column.
func (l *layout) isHeaded() bool { return l.header != nil && len(l.header.cells) == l.width }

// checkAbove passes over the records above the table. One that is as wide as a row and has numbers or missing
// values is a bad row, unless a header stands between them.
func (s *source) checkAbove(above []probe, l *layout) error {
	headed := l.isHeaded() && !l.header.hashed
	for _, p := range slices.Backward(above) {
		if p.hashed || headed || max(len(p.cells), min(p.width, l.width)) != l.width {
			continue
		}
		lacksAll := !slices.ContainsFunc(p.cells, isWord) && slices.ContainsFunc(p.cells, isLack)
		titled := len(p.cells) < l.width && isWord(p.cells[0]) // a setting that a spreadsheet has padded
		switch {
		case lacksAll || p.numbers > 0 && p.by == l.by && !titled:
			p.cells = append(p.cells, make([]string, l.width-len(p.cells))...)
			cause := badLabel(&p, l.width-1)
			return s.fault(p.number, fmt.Errorf("%w, or put # before line %d if it is no row", cause, p.number))
		case p.numbers == 0 && len(p.cells) == l.width:
			headed = true
		}
	}
	for _, p := range above {
		s.passOver(p.line, l.by, l.width)
	}
	return nil
}
