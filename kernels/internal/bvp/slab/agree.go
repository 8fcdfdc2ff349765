package slab

import (
	"errors"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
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
