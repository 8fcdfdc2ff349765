package matrixfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/textfile"
)

type entry struct {
	row, column int32
	line        int32 // negative if the entry mirrors that line's
	value       float64
}

// A market is a Matrix Market file being read.
type market struct {
	shape                   shaper
	room                    float64 // the most bytes that the file can hold
	layout, field           string
	mirror                  float64 // the factor across the diagonal; 0 for none
	rows, columns           int
	promised, taken, sizeAt int
	next                    entry // the place of an array's next value
	numbers                 table.Numbers
	words                   []string

	entries []entry   // of a file with coordinates
	values  []float64 // of an array
}

// bestGzipRatio is the most that DEFLATE can compress by.
const bestGzipRatio = 1032

// The fewest bytes that a line of a file takes, as in "1\n" and "1 1\n".
const (
	shortestValue = 2.0
	shortestEntry = 4.0
)

// Estimates of the memory that a matrix with coordinates needs, in bytes.
const (
	memoryPerEntry = 60
	memoryPerRow   = 200
)

var (
	banner    = regexp.MustCompile(`(?i)^\s*%+\s*matrix\s*market\s+(.*)`)
	errEnough = errors.New("enough lines")
)

// isMarket reports whether the file has a banner, or should have one by its name.
func isMarket(path string) (found bool) {
	const mostAbove = 50
	_ = textfile.Lines(path, func(line int, text *bufio.Scanner) error { // reading it will report any error
		if found = banner.Match(text.Bytes()); found || line > mostAbove {
			return errEnough
		}
		return nil
	})
	return found || strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".mtx")
}

func checkMemory(need float64) error {
	if have := machine.Memory(); need > have {
		return fmt.Errorf("this needs about %.1f GiB of memory, and %.1f GiB is available; use a larger machine",
			need/(1<<30), have/(1<<30))
	}
	return nil
}

func (m *market) read(path string) error {
	if info, err := os.Stat(path); err == nil {
		m.room = float64(info.Size())
		if textfile.Packed(path) {
			m.room *= bestGzipRatio
		}
	}
	last := 1
	err := textfile.Lines(path, func(line int, text *bufio.Scanner) error {
		last = line
		return m.take(line, text.Text())
	})
	switch {
	case err != nil:
		return err
	case m.layout == "":
		return fmt.Errorf("%s:1: there is no banner; "+
			"start the file with a line such as %%%%MatrixMarket matrix coordinate real general", path)
	case m.sizeAt == 0:
		return fmt.Errorf("%s:%d: the file ends before its sizes; it is cut short, so fetch it again", path, last)
	case m.taken < m.promised:
		return fmt.Errorf("%s:%d: the file ends after %d of the %d entries that line %d promises; "+
			"it is cut short, so fetch it again", path, last, m.taken, m.promised, m.sizeAt)
	}
	if line, err := m.merge(); err != nil {
		return fmt.Errorf("%s:%d: %w", path, line, err)
	}
	return m.numbers.Doubt(path)
}

func (m *market) take(line int, text string) error {
	if m.layout == "" {
		if match := banner.FindStringSubmatch(text); match != nil {
			return m.takeBanner(strings.Fields(strings.ToLower(strings.Trim(match[1], `;," `))))
		}
		return nil
	}
	text, _, _ = strings.Cut(text, "%")
	m.words = slices.AppendSeq(m.words[:0], strings.FieldsFuncSeq(text, isSeparator))
	switch {
	case len(m.words) == 0 || m.words[0][0] == '#':
		return nil
	case m.sizeAt == 0:
		m.sizeAt = line
		return m.takeSizes()
	case m.layout == "array":
		return m.takeValues(line)
	}
	return m.takeEntry(line)
}

// isSeparator includes Ctrl-Z, with which DOS ends a file.
func isSeparator(r rune) bool { return r == ';' || r == '\x1a' || unicode.IsSpace(r) }

// mirrors gives a[j][i] / a[i][j] for each symmetry that a banner may name, and 0 for none.
var mirrors = map[string]float64{"": 0, "general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1, "skew": -1}

func (m *market) takeBanner(words []string) error {
	words = append(words, "", "", "", "")
	mirror, knownSymmetry := mirrors[words[3]]
	m.layout, m.field, m.mirror = words[1], words[2], mirror
	knownLayout := m.layout == "coordinate" || m.layout == "array" && m.field != "pattern"
	knownField := slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, m.field)
	switch {
	case m.field == "complex":
		return errors.New("the matrix is complex, and only real systems are solved; " +
			"write it as the real one [Re −Im; Im Re]")
	case words[0] != "matrix" || !knownLayout || !knownField || !knownSymmetry || words[4] != "":
		return errors.New("the banner is not understood; " +
			"write matrix, then coordinate or array, then real, integer or pattern, " +
			"then general, symmetric or skew-symmetric")
	}
	return nil
}

func (m *market) takeSizes() error {
	var sizes []int
	for _, word := range m.words {
		if size, err := strconv.Atoi(word); err == nil && size >= 0 {
			sizes = append(sizes, size)
		}
	}
	want, names := 2, "rows and columns"
	if m.layout == "coordinate" {
		want, names = 3, "rows, columns and entries"
	}
	if len(sizes) != want || len(m.words) != want {
		return fmt.Errorf("expected the numbers of %s, not %.60q", names, strings.Join(m.words, " "))
	}
	m.rows, m.columns = sizes[0], sizes[1]
	if err := m.shape(m.rows, m.columns); err != nil {
		return err
	} else if m.mirror != 0 && m.rows != m.columns {
		return errors.New("only a square matrix can be symmetric; write general in the banner")
	}
	need, bytesPerEntry := 8*float64(m.rows)*float64(m.columns), shortestValue
	m.promised = m.rows * m.columns
	switch {
	case m.layout == "coordinate":
		m.promised, bytesPerEntry = sizes[2], shortestEntry
		need = memoryPerEntry*float64(m.promised)*(1+math.Abs(m.mirror)) + memoryPerRow*float64(m.rows)
	case m.mirror != 0:
		m.promised = m.rows * (m.rows + int(m.mirror)) / 2
	}
	if float64(m.promised)*bytesPerEntry > m.room {
		return fmt.Errorf("this promises %d entries, more than the file can hold; it is cut short or this line is wrong",
			m.promised)
	}
	err := checkMemory(need)
	if err == nil && m.layout == "array" {
		m.values, m.next.row = make([]float64, m.rows*m.columns), m.firstRow(0)
	}
	return err
}

func (m *market) count() error {
	m.taken++
	if m.taken > m.promised {
		return fmt.Errorf("there are more than the %d entries that line %d promises; correct that line",
			m.promised, m.sizeAt)
	}
	return nil
}

// firstRow returns the row at which an array starts a column: the top, the diagonal if it is
// symmetric, or the row below that if it is skew-symmetric.
func (m *market) firstRow(column int) int32 {
	switch {
	case m.mirror > 0:
		return int32(column)
	case m.mirror < 0:
		return int32(column + 1)
	}
	return 0
}

// takeValues fills an array column by column, and if it is mirrored from the diagonal down.
func (m *market) takeValues(line int) error {
	if len(m.words) > 1 {
		return fmt.Errorf("%d numbers on a line of an array; write one on each, column by column", len(m.words))
	}
	value, err := m.numbers.Parse(m.words[0], line)
	if err = cmp.Or(err, m.count()); err != nil {
		return err
	}
	i, j := int(m.next.row), int(m.next.column)
	m.values[i*m.columns+j] = value
	if m.mirror != 0 {
		m.values[j*m.columns+i] = m.mirror * value
	}
	m.next.row++
	if i+1 == m.rows {
		m.next = entry{column: int32(j + 1), row: m.firstRow(j + 1)}
	}
	return nil
}

func (m *market) takeEntry(line int) (err error) {
	e, want := entry{line: int32(min(line, math.MaxInt32)), value: 1}, 3
	if m.field == "pattern" {
		want = 2
	}
	if len(m.words) != want {
		return fmt.Errorf("expected %d numbers, a row, a column and unless it is a pattern a value, not %.60q",
			want, strings.Join(m.words, " "))
	} else if want == 3 {
		e.value, err = m.numbers.Parse(m.words[2], line)
	}
	i, _ := strconv.Atoi(m.words[0]) // what is no number is out of range
	j, _ := strconv.Atoi(m.words[1])
	switch err = cmp.Or(err, m.count()); {
	case err != nil:
		return err
	case i < 1 || i > m.rows || j < 1 || j > m.columns:
		return fmt.Errorf("row %.20s, column %.20s is outside the %d × %d matrix; "+
			"both are whole numbers that count from 1", m.words[0], m.words[1], m.rows, m.columns)
	case m.mirror < 0 && i == j && e.value != 0:
		return errors.New("a skew-symmetric matrix has zeros on its diagonal; correct this entry or the banner")
	}
	e.row, e.column = int32(i-1), int32(j-1)
	m.entries = append(m.entries, e)
	if m.mirror != 0 && i != j {
		m.entries = append(m.entries, entry{e.column, e.row, -e.line, m.mirror * e.value})
	}
	return nil
}

// merge sorts the entries. Those of one place become the double nearest to their
// exact sum, so that their order does not matter.
func (m *market) merge() (line int32, err error) {
	place := func(e entry) int64 { return int64(e.row)<<32 | int64(e.column) }
	slices.SortFunc(m.entries, func(a, b entry) int { return cmp.Compare(place(a), place(b)) })
	merged := m.entries[:0]
	for rest := m.entries; len(rest) > 0; {
		e, count := rest[0], 1
		for count < len(rest) && place(rest[count]) == place(e) {
			count++
		}
		if count > 1 {
			sum := new(big.Float).SetPrec(big.MaxPrec)
			for _, other := range rest[:count] {
				sum.Add(sum, big.NewFloat(other.value))
				if (other.line < 0) != (e.line < 0) {
					return max(e.line, other.line), fmt.Errorf("line %d has the same entry across the diagonal; "+
						"give one triangle, or write general in the banner", -min(e.line, other.line))
				}
			}
			if e.value, _ = sum.Float64(); math.IsInf(e.value, 0) {
				return max(e.line, -e.line),
					errors.New("this entry and its repeats add up to more than a double holds; rescale the data")
			}
		}
		merged, rest = append(merged, e), rest[count:]
	}
	m.entries = merged
	return 0, nil
}
