package store

import (
	"bytes"
	"slices"

	"github.com/pincer/pincer/comm"
)

// Arrays hold a result's arrays in memory. Their method Do is a Store.
type Arrays struct{ files map[string][]byte }

// NewArrays returns a store that holds nothing yet.
func NewArrays() *Arrays { return &Arrays{map[string][]byte{}} }

// Do carries out a request. It drops all but the arrays.
func (a *Arrays) Do(r Request) ([]byte, error) {
	switch {
	case r.Op == opRestore:
		clear(a.files)
		return []byte("null"), nil
	case r.Op == opWrite && slices.Contains([]string{LowerFile, UpperFile, XFile}, r.Name):
		a.files[r.Name] = append(a.files[r.Name], r.Data...) // they come in order
	}
	return nil, nil
}

// Bounds returns the lower and upper bounds in C order, or nil.
func (a *Arrays) Bounds() (lower, upper []float64) { return a.values(LowerFile), a.values(UpperFile) }

// X returns the solution of a linear system.
func (a *Arrays) X() []float64 { return a.values(XFile) }

func (a *Arrays) values(name string) []float64 {
	const lead = 10 // bytes before a header's text, which ends with its line
	file := a.files[name]
	if len(file) < lead {
		return nil
	}
	_, data, _ := bytes.Cut(file[lead:], []byte("\n"))
	values := make([]float64, len(data)/8)
	copy(comm.Bytes(values), data)
	return values
}
