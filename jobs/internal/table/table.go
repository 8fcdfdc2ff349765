package field

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/textfile"
	"github.com/pincer/pincer/kernels/grid"
)

// longestLine is the most bytes in a line of a table.
const longestLine = 1 << 28

// A table is how a file writes its numbers.
type table struct {
	separator string // "" for spaces; taken from the first row of numbers
	columns   int
	marks     [2]int // the first lines with a decimal point and with a decimal comma
}

// cells splits a line. Empty cells at its end are the spreadsheet's, not data.
func cells(line, separator string) []string {
	parts := strings.Fields(line)
	if separator != "" {
		parts = strings.Split(line, separator)
	}
	for i, part := range parts {
		parts[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(part), `"`))
	}
	for len(parts) > 0 && parts[len(parts)-1] == "" {
		parts = parts[:len(parts)-1]
	}
	return parts
}

func separatorOf(line string) string {
	for _, separator := range []string{";", "\t", "|", ","} {
		if strings.Contains(line, separator) {
			return separator
		}
	}
	return ""
}

var (
	number   = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	spelling = strings.NewReplacer("−", "-", "D", "e", "d", "e")
	// grouped could be a decimal, or a whole number with its thousands marked.
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

func (t *table) parse(cell string, line int) (float64, error) {
	text := spelling.Replace(cell)
	if !number.MatchString(text) {
		return 0, fmt.Errorf("%.40q is not a number; give every point a plain decimal", cell)
	}
	if mark := strings.IndexAny(text, ".,"); mark >= 0 {
		which := strings.IndexByte(".,", text[mark])
		if t.marks[which] == 0 {
			t.marks[which] = line
		}
		if other := t.marks[1-which]; other > 0 {
			return 0, fmt.Errorf("%q has another decimal mark than line %d; use one, and none for thousands", cell, other)
		}
	}
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if math.IsInf(value, 0) {
		return 0, fmt.Errorf("%q is too large for a double", cell)
	}
	return value, nil
}

// anyLineEnd splits at \n, \r\n and \r.
func anyLineEnd(data []byte, atEOF bool) (int, []byte, error) {
	at := bytes.IndexAny(data, "\r\n")
	if at < 0 || data[at] == '\n' || at+1 == len(data) || data[at+1] == '\n' {
		return bufio.ScanLines(data, atEOF)
	}
	return at + 1, data[:at], nil
}

// scan visits the rows of numbers. It passes over empty lines, comments, and
// lines above the first row that hold no number.
func (f *Field) scan(visit func(row int, cells []string, parse func(string) (float64, error)) error) error {
	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(textfile.Unicode(file))
	lines.Buffer(nil, longestLine)
	lines.Split(anyLineEnd)
	var t table
	for line, row := 1, 0; lines.Scan(); line++ {
		text, _, _ := strings.Cut(lines.Text(), "#")
		if row == 0 {
			t.separator = separatorOf(text)
		}
		parts := cells(text, t.separator)
		if len(parts) == 0 || row == 0 && !slices.ContainsFunc(parts, func(cell string) bool { return number.MatchString(spelling.Replace(cell)) }) {
			continue
		}
		if row == 0 {
			t.columns = len(parts)
		}
		if len(parts) != t.columns {
			return fmt.Errorf("%s:%d: %d values, but the first row has %d; give every point one", f.Path, line, len(parts), t.columns)
		}
		if err := visit(row, parts, func(cell string) (float64, error) { return t.parse(cell, line) }); err != nil {
			return fmt.Errorf("%s:%d: %w", f.Path, line, err)
		}
		row++
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return nil
}

// csvShape checks every number, and returns the rows and columns. A line of
// points may be one row or one column.
func (f *Field) csvShape() ([]int, error) {
	var rows, columns int
	var doubtful string
	certain := false
	err := f.scan(func(row int, cells []string, parse func(string) (float64, error)) error {
		rows, columns = row+1, len(cells)
		for _, cell := range cells {
			if _, err := parse(cell); err != nil {
				return err
			}
			if !certain && strings.Contains(cell, ",") {
				doubtful, certain = cell, !grouped.MatchString(cell)
			}
		}
		return nil
	})
	if err == nil && doubtful != "" && !certain {
		err = fmt.Errorf("%s: the comma in %q could mark decimals or thousands; write decimal points, and no mark for thousands", f.Path, doubtful)
	}
	if f.dim == 1 && min(rows, columns) == 1 {
		return []int{rows * columns}, err
	}
	return []int{rows, columns}, err
}

func (f *Field) loadCSV() error {
	first := f.whole.Offset(grid.Point{f.loaded[0].Lo, f.loaded[1].Lo, f.loaded[2].Lo})
	return f.scan(func(row int, cells []string, parse func(string) (float64, error)) (err error) {
		for i, cell := range cells {
			if at := row*len(cells) + i - first; at >= 0 && at < len(f.values) && err == nil {
				f.values[at], err = parse(cell)
			}
		}
		return err
	})
}
