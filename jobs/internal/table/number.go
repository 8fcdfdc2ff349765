package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	spelling = strings.NewReplacer("−", "-", "D", "e", "d", "e", ",", ".")
	// grouped could be a decimal, or a whole number with its thousands marked.
	grouped = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}$`)
	// thousands is a number with marks between groups of three digits.
	thousands = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([,.'’\p{Zs}]\d{3})+([.,]\d+)?$`)
	// numeral starts as a number or an amount of money does.
	numeral = regexp.MustCompile(`^[-+−–<>~(\p{Sc}]*\s?[.,]?\d`)
	// cellError is what a spreadsheet writes for a value that it lacks, such as #N/A or #DIV/0!. It is no comment.
	cellError = regexp.MustCompile(`^#(N/[AD]|NV|[\p{Lu}/0¡¿]+[!?]|#{2,}\s*[,;\t])`)
)

// Number reads a plain decimal, also with a comma or with Fortran's D. It is ±Inf if it is too large.
func Number(cell string) (float64, bool) {
	if !isPlain(cell) {
		if strings.Trim(cell, "0123456789.,+-−eEdD") != "" {
			return 0, false
		}
		cell = spelling.Replace(cell)
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// isPlain reports whether a cell has only the characters of a decimal as Go writes it.
func isPlain(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

func isNumber(cell string) bool {
	_, ok := Number(cell)
	return ok
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}

// isMissing reports whether a cell is empty, or is what some program writes for a value that it lacks.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "nan", "-nan", "+nan", "na", "n/a", "n.a.", "<na>", "null", "none", "missing", "-", "--", "–", "—", "?", ".":
		return true
	}
	return cellError.MatchString(cell)
}

// isWord reports whether a cell is text, and neither a missing value nor a badly written number.
func isWord(cell string) bool {
	switch strings.ToLower(strings.TrimLeft(cell, "+-−")) {
	case "inf", "infinity", "∞":
		return false
	}
	return !isMissing(cell) && !numeral.MatchString(cell)
}

func notANumber(cell string) error {
	if thousands.MatchString(cell) {
		return fmt.Errorf("%.40q is not a number; write it with no mark for thousands", cell)
	}
	return fmt.Errorf("%.40q is not a number; write a plain, finite decimal in every cell", cell)
}

// A markUse is what a file has shown of one decimal mark.
type markUse struct {
	line    int    // the first with this mark
	example string // from that line
	certain bool   // some number with this mark cannot be a whole one with its thousands marked
}

// Numbers reads the numbers of one file, and sees that they are written alike.
type Numbers struct {
	point, comma markUse
	hundreds     bool // some number has three digits and no mark, as 900 has beside 3.500
}

// Parse reads a cell of a line.
func (n *Numbers) Parse(cell string, line int) (float64, error) {
	value, ok := Number(cell)
	if !ok {
		return 0, notANumber(cell)
	}
	return value, n.admit(cell, value, line)
}

// admit checks a cell that Number has read.
func (n *Numbers) admit(cell string, value float64, line int) error {
	if math.IsInf(value, 0) {
		return fmt.Errorf("%.40q is too large for a double; rescale the data", cell)
	}
	use, other := &n.point, &n.comma
	if strings.IndexByte(cell, '.') < 0 {
		if strings.IndexByte(cell, ',') < 0 {
			n.hundreds = n.hundreds || math.Abs(value) >= 100 && math.Abs(value) < 1000
			return nil
		}
		use, other = other, use
	}
	if other.line > 0 {
		return fmt.Errorf("%.40q has another decimal mark than line %d; use one, and none for thousands", cell, other.line)
	}
	if use.line == 0 {
		use.line, use.example = line, strings.Clone(cell)
	}
	use.certain = use.certain || !grouped.MatchString(cell)
	return nil
}

var errDoubt = errors.New("could mark decimals or thousands; write decimal points, and no mark for thousands")

// Doubt is an error if, after all numbers of a file, it is not clear what their commas mean.
func (n *Numbers) Doubt(path string) error {
	if n.comma.line > 0 && !n.comma.certain {
		return fmt.Errorf("%s:%d: the comma in %q %w", path, n.comma.line, n.comma.example, errDoubt)
	}
	return nil
}

// warnOfPoints warns if every point could mark thousands, in a file that looks as if it came from where they do.
func (n *Numbers) warnOfPoints(s *source, by separator) {
	if n.point.line == 0 || n.point.certain || s.sheet != nil {
		return
	}
	if by == semicolon || by != comma && n.hundreds {
		s.warn(n.point.line, "%s is read with a decimal point, but may be %s; if so, write no mark for thousands",
			n.point.example, strings.ReplaceAll(n.point.example, ".", ""))
	}
}
