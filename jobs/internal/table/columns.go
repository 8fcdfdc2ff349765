package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Columns are those of a table that were asked for and found.
type Columns struct {
	Header []string // all its names
	Values map[string][]float64
	Rows   int
}

// MaxRows is the most rows of a table with a header.
const MaxRows = 5_000_000

var decoration = regexp.MustCompile(`\(.*\)|\[.*\]|[\s_-]`)

// plain makes a name's letter case, spacing and unit not matter.
func plain(name string) string { return strings.ToLower(decoration.ReplaceAllString(name, "")) }

// match returns the cells that have a name: exactly if any does, and else plainly.
func match(cells []string, name string) (exact []int) {
	var loose []int
	for i, cell := range cells {
		if cell == name {
			exact = append(exact, i)
		} else if plain(cell) == plain(name) {
			loose = append(loose, i)
		}
	}
	if exact == nil {
		return loose
	}
	return exact
}

var errEnough = errors.New("enough lines")

// findHeader returns the last of the first lines with the most of the names, which a title may have too.
func findHeader(path string, names []string) (at int, separator string, header []string, err error) {
	const mostAbove = 200
	most := 1
	err = lines(path, func(line int, text string) error {
		cells, found := split(text, separatorOf(text)), 0
		for _, name := range names {
			found += min(len(match(cells, name)), 1)
		}
		if found >= most {
			at, separator, header, most = line, separatorOf(text), cells, found
		}
		if line > mostAbove {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) || err == nil {
		if err = nil; header == nil {
			err = fmt.Errorf("%s: no line names any of the columns %v; add a header, or use its names in the formula", path, names)
		}
	}
	return at, separator, header, err
}

// Read returns the columns with the given names. Others may hold anything.
func Read(path string, names []string) (*Columns, error) {
	first, separator, header, err := findHeader(path, names)
	if err != nil {
		return nil, err
	}
	c, places, taken := &Columns{Header: header, Values: map[string][]float64{}}, map[string]int{}, map[int]string{}
	for _, name := range names {
		at := match(header, name)
		if len(at) > 1 || len(at) == 1 && taken[at[0]] != "" {
			return nil, fmt.Errorf("%s:%d: it is not clear which column is %q; give each its own name", path, first, name)
		} else if len(at) == 1 {
			places[name], taken[at[0]] = at[0], name
		}
	}
	var numbers Numbers
	err = lines(path, func(line int, text string) error {
		cells := split(text, separator)
		if line <= first || len(cells) == 0 {
			return nil
		}
		if c.Rows++; len(cells) > len(header) || c.Rows > MaxRows {
			return fmt.Errorf("%d cells under a header of %d, in row %d of at most %d; with decimal commas, put semicolons between cells",
				len(cells), len(header), c.Rows, MaxRows)
		}
		cells = append(cells, make([]string, len(header)-len(cells))...)
		for _, name := range names {
			if at, ok := places[name]; ok {
				value, err := numbers.Parse(cells[at], line)
				if err != nil {
					return fmt.Errorf("column %s: %w", header[at], err)
				}
				c.Values[name] = append(c.Values[name], value)
			}
		}
		return nil
	})
	if err == nil && c.Rows == 0 {
		err = fmt.Errorf("%s:%d: there are no rows under this header; add the data", path, first)
	} else if err == nil {
		err = numbers.Doubt(path)
	}
	return c, err
}
