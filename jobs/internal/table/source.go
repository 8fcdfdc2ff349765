package table

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/pincer/pincer/jobs/internal/workbook"
	"github.com/pincer/pincer/jobs/textfile"
)

// The head of a file is the lines from which its layout is settled: up to headLines of them, and beyond the first
// few no more than headBytes.
const (
	headLines      = 1000
	leastHeadLines = 8
	headBytes      = 4 << 20
)

// maxCells is the most cells in a line.
const maxCells = 10_000_000

const zipSignature = "PK\x03\x04"

// foreign lists files that are taken for tables, by their first bytes.
var foreign = []struct{ signature, advice string }{
	{"\xd0\xcf\x11\xe0", "it is an .xls workbook or has a password; save it as .xlsx without one, or as CSV"},
	{"\x93NUMPY", "a .npy file has no names for its columns; write it with numpy.savetxt and a header"},
	{"PAR1\x15", "it is a Parquet file; save the table as CSV"},
	{"\x89HDF", "it is an HDF5 file; save the table as CSV"},
	{"MATLAB 5.0 MAT", "it is a MAT file; save the table as CSV"},
	{"MATLAB 7.3 MAT", "it is a MAT file; save the table as CSV"},
}

// A line is one of a text file, or a row of a workbook with tabs between its cells.
type line struct {
	number int
	text   string
}

// A source gives the lines of a file, and can look ahead.
type source struct {
	path  string
	sheet *workbook.Sheet // nil for text
	warner
	quotes   quoteReader
	hasNotes bool // words follow the numbers of each row, and are no part of its record

	otherHeaders []commentHeader // since the last row

	next  func() (line, bool)
	close func()
	ahead []line
	err   error // what ended the lines early
}

// open opens a text file, or a sheet of a workbook.
func open(path, sheet string) (*source, error) {
	for _, f := range foreign {
		if textfile.StartsWith(path, f.signature) {
			return nil, fmt.Errorf("%s: %s", path, f.advice)
		}
	}
	s := &source{path: path}
	lines := s.textLines
	if textfile.StartsWith(path, zipSignature) {
		opened, err := workbook.Open(path, sheet)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		s.sheet, lines = opened, s.sheetLines
	} else if sheet != "" {
		return nil, fmt.Errorf("%s is no .xlsx workbook, so it has no sheet %.60q; leave problem.sheet out", path, sheet)
	}
	s.next, s.close = iter.Pull(lines)
	return s, nil
}

var (
	errEnough       = errors.New("enough lines")
	errTooManyCells = fmt.Errorf("a line may have at most %d cells; write them as a column, or as a .npy file", maxCells)
)

// countCells returns the most cells that any separator would split a line into.
func countCells(text string) (count int) {
	for range strings.FieldsSeq(text) {
		count++
	}
	for _, by := range delimiters {
		count = max(count, 1+strings.Count(text, string(rune(by))))
	}
	return count
}

func (s *source) textLines(yield func(line) bool) {
	s.err = textfile.Lines(s.path, func(number int, scanner *bufio.Scanner) error {
		text := scanner.Text()
		if !utf8.ValidString(text) {
			text, _ = textfile.Clean(text)
		}
		if len(text) > maxCells && countCells(text) > maxCells {
			return errTooManyCells
		}
		// Files that were joined have byte-order marks within, and DOS ends a file with Ctrl-Z.
		text = strings.TrimSuffix(strings.TrimPrefix(text, "\ufeff"), "\x1a")
		if !yield(line{number, text}) {
			return errEnough
		}
		return nil
	})
}

// inOneCell takes from a workbook's text what would have a meaning in a line.
var inOneCell = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", `"`, "'")

func (s *source) sheetLines(yield func(line) bool) {
	err := s.sheet.Rows(func(number int, cells []string) bool {
		for i, cell := range cells {
			cells[i] = inOneCell.Replace(cell)
		}
		return yield(line{number, strings.Join(cells, "\t")})
	})
	if err != nil {
		s.err = fmt.Errorf("%s: %w", s.path, err)
	}
}

// peek returns the line at some distance ahead, if there is one.
func (s *source) peek(at int) (line, bool) {
	for len(s.ahead) <= at {
		next, ok := s.next()
		if !ok {
			return line{}, false
		}
		s.ahead = append(s.ahead, next)
	}
	return s.ahead[at], true
}

// skip passes over lines that have been looked at.
func (s *source) skip(count int) {
	if count == len(s.ahead) {
		s.ahead = s.ahead[:0]
	} else {
		s.ahead = s.ahead[count:]
	}
}

// head returns how many of the next lines make a head.
func (s *source) head() (count int) {
	for bytes := 0; count < headLines && (count < leastHeadLines || bytes < headBytes); count++ {
		next, ok := s.peek(count)
		if !ok {
			break
		}
		bytes += len(next.text)
	}
	return count
}

// fault places an error at a line. If the file could not be read to its end, that is the cause.
func (s *source) fault(number int, err error) error {
	return cmp.Or(s.err, fmt.Errorf("%s:%d: %w", s.path, number, err))
}

// otherSheets names the sheet that was read and the others, to follow an error. It is empty if there are none.
func (s *source) otherSheets() string {
	if s.sheet == nil || len(s.sheet.Others) == 0 {
		return ""
	}
	return fmt.Sprintf(" (this is the sheet %.60q; problem.sheet may choose from %.60q)", s.sheet.Name, s.sheet.Others)
}
