package table

import (
	"fmt"
	"slices"
	"strings"
)

// isIndexName reports whether a heading is one that programs and people give to the numbers of the rows.
func isIndexName(heading string) bool {
	switch plain(strings.TrimRight(heading, ".")) {
	case "index", "idx", "i", "id", "#", "no", "nr", "num", "number", "row", "node", "dof", "eq", "equation",
		"unnamed:0", "level0", "rowname", "rownames":
		return true
	}
	return false
}

func (l *layout) hasIndexHeading() bool { return l.isHeaded() && isIndexName(l.header.cells[l.labels]) }

// isPrintedFrame reports whether the rows lie under their header as pandas and R print them beside an index.
func (l *layout) isPrintedFrame() bool {
	rows := make([]record, len(l.sample))
	for i, p := range l.sample {
		rows[i] = p.record
	}
	return l.by == spaces && isPrintedFrame(l.header.text, rows)
}

// withoutIndexName joins to the header the line below it in which pandas prints the name of an index. It takes and
// returns the records above the first row.
func withoutIndexName(above []probe, first *probe) []probe {
	last := len(above) - 1
	if last < 1 || first.by != spaces || len(above[last].cells) != 1 || above[last].numbers > 0 {
		return above
	}
	header, name := &above[last-1], &above[last]
	if strings.HasPrefix(name.text, " ") || !standsBesideIndex(header.text, first.text) {
		return above
	}
	header.lines += name.lines
	return above[:last]
}

// An indexSign is how strongly a file says that its first column of numbers names the rows.
type indexSign int

const (
	noIndex       indexSign = iota
	possibleIndex           // it counts the rows
	likelyIndex             // and it has a heading such as "index" or none, or is alone in quotes
	markedIndex             // the header is as pandas or R write it over one, whatever the numbers are
)

func (a *arrayScan) indexSign() indexSign {
	if len(a.values) < 2 || a.hasLabels() {
		return noIndex
	}
	column := a.firstColumn
	inQuotes := !column.fraction && !slices.ContainsFunc(a.sample, func(row probe) bool {
		return !strings.HasPrefix(row.text, `"`) || strings.Count(row.text, `"`) != 2
	})
	unheaded := a.header != nil && a.header.width == a.width-1 && !a.header.hashed
	switch {
	case a.hasEmptyCorner(), unheaded && inQuotes:
		return markedIndex
	case unheaded && !column.counts() && a.isPrintedFrame():
		return markedIndex
	case a.hasIndexHeading() && !column.fraction && (column.counts() || plain(a.header.cells[a.labels]) != "i"):
		return likelyIndex
	case !column.counts() || column.length < 2:
		return noIndex
	case unheaded || inQuotes:
		return likelyIndex
	}
	return possibleIndex
}

// dropIndex takes from an array a first column that names the rows, and a first row that numbers the columns, as far
// as the file and the wanted shape say so. It returns what is wrong with the shape that is left.
func (a *arrayScan) dropIndex(array *Array, shape func(rows, columns int) error) error {
	const (
		taken = "the first column is taken for the names of the rows, and left out; if it is data, "
		kept  = "the first column is read as data, but may be the names of the rows; if so, "
	)
	whole, without := shape(array.Rows, array.Columns), shape(array.Rows, array.Columns-1)
	sign, column := a.indexSign(), a.firstColumn
	switch {
	case sign == markedIndex && column.counts():
		array.crop(0, 1)
		if without != nil {
			return fmt.Errorf("without the column that numbers the rows, %w", without)
		}
		return nil
	case sign >= likelyIndex && without == nil && (whole != nil || !column.fraction || column.isMonotonic()):
		a.warn(a.firstLine, taken+"give it a heading such as b1")
		array.crop(0, 1)
		return nil
	case whole == nil:
		if sign == markedIndex || sign == possibleIndex && without == nil {
			a.warn(a.firstLine, kept+`take it out, or add a header with "index" over it`)
		}
		array.dropNumericLabels()
		return nil
	case sign == possibleIndex && without == nil && (column.first == 0 || column.length > 2):
		a.warn(a.firstLine, taken+"the table has a column too many")
		array.crop(0, 1)
		return nil
	case !a.firstRow.counts() || a.firstRow.first != 0 || a.isHeaded() || shape(array.Rows-1, array.Columns) != nil:
		return whole
	case array.Columns == 1:
		return fmt.Errorf("%w; if the 0 in line %d is a heading, as pandas writes it, take it out", whole, a.firstLine)
	}
	a.warn(a.firstLine, "this line is taken for the numbers of the columns, as pandas writes them, and left out; "+
		"if it is data, the table has a row too many")
	array.crop(1, 0)
	array.dropNumericLabels()
	return nil
}

// dropNumericLabels forgets labels that have turned out to be data.
func (a *Array) dropNumericLabels() {
	if !a.layout.hasLabels() {
		a.Labels = nil
	}
}

// crop takes rows from the top and columns from the left.
func (a *Array) crop(top, left int) {
	if a.Values != nil {
		kept := a.Values[:0]
		for row := range slices.Chunk(a.Values[top*a.Columns:], a.Columns) {
			kept = append(kept, row[left:]...)
		}
		a.Values = kept
	}
	if a.Labels != nil {
		a.Labels = a.Labels[top:]
	}
	a.top, a.left = top, left
	a.Rows -= top
	a.Columns -= left
	a.Headings = a.layout.lastHeadings(a.Columns)
}
