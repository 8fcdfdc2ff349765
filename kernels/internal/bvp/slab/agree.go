package slab

import (
	"errors"
	"math"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// Agree gives all ranks the *grid.Fault of the lowest rank that found one. Any
// other error is returned at once.
func Agree(c comm.Comm, found error) error {
	var text string
	if fault, ok := errors.AsType[*grid.Fault](found); ok {
		text = fault.Key + "\x00" + fault.Message
	} else if found != nil {
		return found
	}
	text, err := FirstText(c, text)
	if key, message, ok := strings.Cut(text, "\x00"); ok {
		return &grid.Fault{Key: key, Message: message}
	}
	return err
}

// FirstText gives all ranks the text of the lowest rank that has one.
func FirstText(c comm.Comm, text string) (string, error) {
	first, err := comm.First(c, []byte(text))
	return string(first), err
}

// FirstPlace describes, for all ranks, the point of the lowest rank that found
// one. It returns "" if none did.
func (b *Slab) FirstPlace(c comm.Comm, p grid.Point, found bool) (string, error) {
	if found {
		return FirstText(c, b.Describe(p))
	}
	return FirstText(c, "")
}

// GivenRange returns the hull of the given values of all ranks, or 0 if there
// are none.
func (b *Slab) GivenRange(c comm.Comm) (interval.Interval, error) {
	extremes := []float64{math.Inf(-1), math.Inf(-1)}
	err := Agree(c, b.EachGiven(func(_ int, value interval.Interval) {
		extremes[0], extremes[1] = max(extremes[0], -value.Lo), max(extremes[1], value.Hi)
	}))
	if err == nil {
		err = comm.AllReduce(c, extremes, comm.Max)
	}
	if given := (interval.Interval{Lo: -extremes[0], Hi: extremes[1]}); !given.IsEmpty() {
		return given, err
	}
	return interval.Interval{}, err
}
