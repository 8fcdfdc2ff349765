package matrixfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/internal/table"
)

// Notes are what a file says besides its numbers.
type Notes struct {
	Warnings      []table.Warning
	labels        []string // of the rows
	headings      []string // of a matrix's columns
	decimalCommas bool
}

func (n *Notes) warn(text string) { n.Warnings = append(n.Warnings, table.Warning{Text: text}) }

// positions returns where each of some labels is among others, or nil unless these are the same in some order.
func positions(labels, among []string) []int {
	if len(labels) != len(among) {
		return nil
	}
	places := map[string]int{}
	for at, label := range among {
		places[strings.ToLower(label)] = at
	}
	found := make([]int, len(labels))
	for i, label := range labels {
		at, ok := places[strings.ToLower(label)]
		if !ok {
			return nil
		}
		delete(places, strings.ToLower(label))
		found[i] = at
	}
	return found
}

// isDisplaced reports whether some label is among others, but not in its own place.
func isDisplaced(labels, among []string) bool {
	if len(labels) != len(among) {
		return false
	}
	known := map[string]bool{}
	for _, label := range among {
		known[strings.ToLower(label)] = true
	}
	for at, label := range labels {
		if label != "" && known[strings.ToLower(label)] && !strings.EqualFold(label, among[at]) {
			return true
		}
	}
	return false
}

// warnOfColumns warns if a matrix names its columns as its rows, but in another order.
func (n *Notes) warnOfColumns(headings []string) {
	if !slices.IsSorted(positions(n.labels, headings)) {
		n.warn("the columns have the names of the rows in another order, and the unknowns follow the columns; " +
			"to have them follow the rows, sort both alike")
	}
}

// isShuffled reports whether labels are whole numbers that are not in rising order.
func isShuffled(labels []string) bool {
	numbers := make([]int, len(labels))
	for i, label := range labels {
		number, err := strconv.Atoi(label)
		if err != nil {
			return false
		}
		numbers[i] = number
	}
	return !slices.IsSorted(numbers)
}

// matchRows puts the rows of right-hand sides in the order of the matrix's, where both have the same labels.
func (n *Notes) matchRows(sides [][]float64, matrix *Notes) {
	switch {
	case matrix.labels != nil:
	case isDisplaced(n.labels, matrix.headings):
		// The headings name the unknowns. That the equations are in the same order is only likely.
		n.warn("the rows have the names of the matrix's columns in another order, but are taken as they stand, " +
			"since the matrix's rows have no labels; to match them by name, label those too")
	case isShuffled(n.labels):
		n.warn("the rows are numbered in another order, but are taken as they stand, since the matrix has no labels; " +
			"to match them by number, sort them")
	}
	if len(n.labels) != len(matrix.labels) || slices.EqualFunc(n.labels, matrix.labels, strings.EqualFold) {
		return
	}
	order := positions(matrix.labels, n.labels)
	if order == nil {
		n.warn("the rows have other labels than the matrix's, and are taken in the order in which they stand")
		return
	}
	n.warn("the rows have the matrix's labels in another order, and are matched to its rows by label")
	for _, side := range sides {
		listed := slices.Clone(side)
		for i, at := range order {
			side[i] = listed[at]
		}
	}
}
