package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/textfile"
)

// split returns a line's cells. Empty ones at its end are the spreadsheet's, not data.
func split(line, separator string) []string {
	parts := strings.Fields(line)
	if separator != "" {
		parts = strings.Split(line, separator)
	}
	if separator != "" && strings.Contains(line, `"`) {
		quoted := csv.NewReader(strings.NewReader(line))
		quoted.Comma, quoted.LazyQuotes, quoted.TrimLeadingSpace = rune(separator[0]), true, separator != "\t"
		parts, _ = quoted.Read() // lazily, any line can be read
	}
	for i, part := range parts {
		parts[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(part), `"`))
	}
	for len(parts) > 0 && parts[len(parts)-1] == "" {
		parts = parts[:len(parts)-1]
	}
	return parts
}

var quotes = regexp.MustCompile(`"[^"]*"`)

// separatorOf returns "" for spaces.
func separatorOf(line string) string {
	line = quotes.ReplaceAllString(line, "")
	for _, separator := range []string{";", "\t", "|", ","} {
		if strings.Contains(line, separator) {
			return separator
		}
	}
	return ""
}

var (
	spelling = strings.NewReplacer("−", "-", "D", "e", "d", "e", ",", ".")
	// grouped could be a decimal, or a whole number with its thousands marked.
	grouped = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// Number reads a plain decimal, also with a comma or with Fortran's D. It is ±Inf if it is too large.
func Number(cell string) (float64, bool) {
	if strings.ContainsFunc(cell, func(r rune) bool {
		return (r < '0' || r > '9') && r != '.' && r != '-' && r != '+' && r != 'e' && r != 'E'
	}) {
		if cell = spelling.Replace(cell); strings.Trim(cell, "0123456789.+-eE") != "" {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(cell, "_xX")
}

func isNumber(cell string) bool {
	_, ok := Number(cell)
	return ok
}

// Numbers reads the numbers of one file, and sees that they are written alike.
type Numbers struct {
	marks    [2]int // the first lines with a decimal point and with a decimal comma
	doubtful string
	certain  bool // some comma can only be a decimal one
}

// Parse reads a cell of a line.
func (n *Numbers) Parse(cell string, line int) (float64, error) {
	value, ok := Number(cell)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a number; write a plain, finite decimal in every cell", cell)
	} else if math.IsInf(value, 0) {
		return 0, fmt.Errorf("%.40q is too large for a double; rescale the data", cell)
	}
	if mark := strings.IndexAny(cell, ".,"); mark >= 0 {
		which := strings.IndexByte(".,", cell[mark])
		if n.marks[which] == 0 {
			n.marks[which] = line
		}
		if other := n.marks[1-which]; other > 0 {
			return 0, fmt.Errorf("%q has another decimal mark than line %d; use one, and none for thousands", cell, other)
		}
		if which == 1 && !n.certain {
			n.doubtful, n.certain = cell, !grouped.MatchString(cell)
		}
	}
	return value, nil
}

// Doubt is an error if, after all numbers of a file, it is not clear what their commas mean.
func (n *Numbers) Doubt(path string) error {
	if n.doubtful != "" && !n.certain {
		return fmt.Errorf("%s: the comma in %q could mark decimals or thousands; write decimal points, and no mark for thousands", path, n.doubtful)
	}
	return nil
}

// cellError is what a spreadsheet writes for a value that it lacks, such as #N/A or #DIV/0!. It is no comment.
var cellError = regexp.MustCompile(`^#(N/[AD]|NV|[\p{Lu}/0¡¿]+[!?]|#{2,}\s*[,;\t])`)

// lines visits those of a file, without their comments.
func lines(path string, visit func(line int, text string) error) error {
	return textfile.Lines(path, func(line int, text *bufio.Scanner) error {
		cleaned, _ := textfile.Clean(text.Text())
		if comment := strings.IndexByte(cleaned, '#'); comment >= 0 && (comment == 0 || cleaned[comment-1] == ' ') && !cellError.MatchString(cleaned[comment:]) {
			cleaned = cleaned[:comment]
		}
		return visit(line, cleaned)
	})
}

// Rows visits the rows of a table of numbers alone. It passes over empty lines,
// and those above the first row that have a word in them and are no row like it.
func Rows(path string, visit func(row, line int, values []float64) error) error {
	var numbers Numbers
	var separator string
	var values []float64
	row, skipped := 0, map[int]int{} // the lines with some number that were passed over, by their cells
	err := lines(path, func(line int, text string) (err error) {
		if row == 0 {
			separator = separatorOf(text)
		}
		cells := split(text, separator)
		if len(cells) == 0 || row == 0 && slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) }) {
			if slices.ContainsFunc(cells, isNumber) {
				skipped[len(cells)] = line
			}
			return nil
		}
		if row == 0 && skipped[len(cells)] > 0 {
			return fmt.Errorf("line %d, above this first row of numbers, has both numbers and other cells; correct it or take it out", skipped[len(cells)])
		} else if row > 0 && len(cells) != len(values) {
			return fmt.Errorf("%d values, but the first row has %d; fill every cell", len(cells), len(values))
		}
		values = slices.Grow(values[:0], len(cells))[:len(cells)]
		for i, cell := range cells {
			if values[i], err = numbers.Parse(cell, line); err != nil {
				return err
			}
		}
		row++
		return visit(row-1, line, values)
	})
	if err != nil {
		return err
	}
	return numbers.Doubt(path)
}
