package spec

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/go-multierror"

	"github.com/pincer/pincer/kernels/grid"
)

// A Fault is a mistake in a job, or in how it was asked for.
type Fault struct {
	Place   string // such as "job.toml:7"
	Key     string
	Message string
	line    int
}

func (f *Fault) Error() string {
	parts := slices.DeleteFunc([]string{f.Place, f.Key, f.Message}, func(s string) bool { return s == "" })
	return strings.Join(parts, ": ")
}

// Join returns one error that lists the given ones, a line each, or nil.
func Join(errs ...error) error {
	all := multierror.Append(nil, errs...)
	all.ErrorFormat = func(errs []error) string { return errors.Join(errs...).Error() }
	return all.ErrorOrNil()
}

// overrideLine is the line of a value that comes from --set.
const overrideLine = 0

// Locate gives a *grid.Fault, which knows only its key, its place in the file.
func (j *Job) Locate(err error) error {
	if fault, ok := errors.AsType[*grid.Fault](err); ok {
		line, known := j.lines[fault.Key]
		if !known {
			line = 1
		}
		return j.fault(line, fault.Key, fault.Message)
	}
	return err
}

func (j *Job) fault(line int, key, message string) *Fault {
	if line == overrideLine {
		return &Fault{Place: "--set", Key: key, Message: message}
	}
	return &Fault{Place: fmt.Sprint(j.Source.Path, ":", line), Key: key, Message: message, line: line}
}
