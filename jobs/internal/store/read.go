package store

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// NotARun is the fault for a folder that lacks a file which every saved run has.
func NotARun(cause error) error {
	return &spec.Fault{Message: cause.Error() + "; name a folder that `launch --out` has written"}
}

// NoBounds is the fault for a result that cannot be checked.
func NoBounds(dir string) error {
	return &spec.Fault{Place: filepath.Join(dir, ResultFile), Message: "has no bounds, so there is nothing to check"}
}

// ReadResult loads the result.json of a folder.
func ReadResult(dir string) (*result.Result, error) {
	path := filepath.Join(dir, ResultFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, NotARun(err)
	}
	r := new(result.Result)
	err = json.Unmarshal(text, r)
	switch {
	case r.Format > result.Format:
		message := fmt.Sprintf("has format %d, and this version reads up to %d; use a newer Pincer", r.Format, result.Format)
		return nil, &spec.Fault{Place: path, Message: message}
	case err != nil || r.Format < 1:
		return nil, &spec.Fault{Place: path,
			Message: "is not a result of Pincer's, or is damaged; restore it or run the job again"}
	}
	return r, nil
}

// ReadArray loads a saved array that must have the given shape.
func ReadArray(path string, shape []int) ([]float64, error) {
	file, err := npy.Open(path)
	if err != nil {
		return nil, &spec.Fault{Message: err.Error()}
	}
	defer file.Close()
	if !slices.Equal(file.Shape, shape) || file.Fortran && len(shape) > 1 {
		const format = "has the shape %v, but the job beside it needs %v in C order; they are not from one run"
		return nil, &spec.Fault{Place: path, Message: fmt.Sprintf(format, file.Shape, shape)}
	}
	size := 1
	for _, n := range shape {
		size *= n
	}
	values := make([]float64, size)
	return values, file.Values(values, 0)
}
