package table

// This file tells a column of numbers such as 1,5 or 1,500 from two columns.

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// commaDecimal is a line that is two whole numbers, or one number with a decimal comma.
	commaDecimal = regexp.MustCompile(`^\s*[-+−]?\d+,\d+([eE][-+]?\d+)?\s*$`)
	// leadingZero matches a commaDecimal line that cannot be two numbers as programs write them.
	leadingZero = regexp.MustCompile(`,0\d|^\s*[-−]0,`)
)

// isOneNumber reports whether a row of several cells would be one number, if its separators were not such.
func isOneNumber(row probe) bool {
	return commaDecimal.MatchString(row.text) || thousands.MatchString(strings.TrimSpace(row.text))
}

// mayBeOneColumn reports whether isOneNumber holds for all rows of the sample.
func (l *layout) mayBeOneColumn() bool {
	isSeveral := func(row probe) bool { return !isOneNumber(row) }
	return l.width > 1 && l.labels == 0 && !slices.ContainsFunc(l.sample, isSeveral)
}

// asOneColumn reads lines such as "1,5" as one number each, if a column of them has the right shape and something
// speaks for it: a header of one heading, a related file, a leading zero, or that two columns have the wrong shape.
// Otherwise it returns nil, and leaves the source as it was.
func asOneColumn(s *source, l *layout, want Request) (*Array, error) {
	if !l.mayBeOneColumn() || l.isHeaded() {
		return nil, nil
	}
	oneHeading := l.header != nil && !l.header.hashed && l.header.width == 1 && !strings.ContainsAny(l.header.text, ":=")
	if slices.ContainsFunc(l.sample, func(row probe) bool { return !commaDecimal.MatchString(row.text) }) {
		if oneHeading && want.Shape(len(l.sample), 1) == nil {
			return nil, s.fault(l.firstLine, fmt.Errorf("under one heading, %w, or give each column a heading",
				notANumber(strings.TrimSpace(l.sample[0].text))))
		}
		return nil, nil
	}
	single := *l
	single.by, single.width = spaces, 1
	again, err := single.reopen(s.path)
	if err != nil {
		return nil, err
	}
	defer again.close()
	scan, err := scanArray(again, &single, want.Room)
	if err != nil && !errors.Is(err, errDoubt) || want.Shape(scan.rows, 1) != nil {
		return nil, nil
	}
	certain := want.Shape(scan.rows, 2) != nil || oneHeading && want.DecimalCommas ||
		slices.ContainsFunc(l.sample, func(row probe) bool { return leadingZero.MatchString(row.text) })
	if !certain && !oneHeading && !want.DecimalCommas {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if !certain {
		again.warn(l.firstLine, "%s is read as one number with a decimal comma, but may be two; "+
			"if so, give each column a heading", strings.TrimSpace(l.sample[0].text))
	}
	a := scan.array()
	a.Warnings = slices.Concat(s.warnings(), again.warnings())
	return a, nil
}

// warnOfSplitNumbers warns if the file would also have a right shape, were some separators part of its numbers.
func warnOfSplitNumbers(s *source, l *layout, a *Array, want Request) {
	first := &l.sample[0]
	numbers := strings.Join(first.cells[l.labels:], ",")
	switch {
	case l.isHeaded() && !want.DecimalCommas || a.left > 0 || a.Columns == 1 || l.by != comma && l.by != spaces:
	case l.mayBeOneColumn() && want.Shape(a.Rows, 1) == nil:
		s.warn(l.firstLine, "%.40s is read as %d columns, but may be one number; if so, write it with a decimal point "+
			"and no mark for thousands, and if not, give each column a heading", strings.TrimSpace(first.text), a.Columns)
	case l.by == comma && l.header != nil && len(l.header.cells) > 1 && len(l.header.cells) < a.Columns &&
		!strings.Contains(numbers, ".") && want.Shape(a.Rows, len(l.header.cells)) == nil,
		l.by == comma && l.labels > 0 && !l.isHeaded() && commaDecimal.MatchString(numbers) && want.Shape(a.Rows, 1) == nil:
		s.warn(l.firstLine, "%.40s is read as %d numbers, but its commas may mark decimals; if so, write points",
			numbers, a.Columns)
	}
}
