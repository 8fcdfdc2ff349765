package jobs

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/go-multierror"

	"github.com/pincer/pincer/jobs/internal/field"
	"github.com/pincer/pincer/jobs/internal/textfile"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/partition"
)

// The limits of a job.
const (
	maxJobBytes = 256 << 10
	maxPoints   = 1 << 30 // along an axis
	maxUnknowns = 1 << 40
	maxFields   = 32
	// MaxRanks is the most ranks of a job.
	MaxRanks = 4096
)

// A Source is all that defines a job, in the form that is handed to a rank.
type Source struct {
	Path      string   // of the job file; it names the job, and other paths are relative to it
	Text      string   // the file's content
	Overrides []string // KEY=VALUE
}

// A Job is a source that has been checked.
type Job struct {
	Source Source
	root   *tomldoc.Value
	lines  map[string]int            // by key
	trees  map[string][]*syntax.Tree // by key: its formulas, in their order

	parameters []string

	system       *grid.System
	settings     enclose.Settings
	method, mode string
	fields       map[string]*field.Field
	probes       []grid.Point
}

// A Fault is a mistake in a job, or in how it was asked for.
type Fault struct {
	Place   string // such as "job.toml:7"
	Key     string
	Message string
	line    int
}

func (f *Fault) Error() string {
	return strings.Join(slices.DeleteFunc([]string{f.Place, f.Key, f.Message}, func(s string) bool { return s == "" }), ": ")
}

// Join returns one error that lists the given ones, a line each, or nil.
func Join(errs ...error) error {
	all := multierror.Append(nil, errs...)
	all.ErrorFormat = func(errs []error) string { return errors.Join(errs...).Error() }
	return all.ErrorOrNil()
}

// Read loads a job file, applies overrides such as "solver.tolerance=1e-8", and
// checks the result. Its error wraps a *Fault for each mistake.
func Read(path string, overrides []string) (*Job, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(textfile.Unicode(file), maxJobBytes+1))
	}
	if err != nil {
		return nil, &Fault{Message: fmt.Sprintf("%v; name a job file, such as the one that `launch example dirichlet` prints", err)}
	}
	if len(data) > maxJobBytes {
		return nil, &Fault{Place: path, Message: fmt.Sprintf("a job file may have at most %d KiB; put data in [fields]", maxJobBytes>>10)}
	}
	text, _ := textfile.Clean(string(data))
	return Parse(Source{path, text, overrides})
}

// Parse is Read for a source in memory.
func Parse(source Source) (*Job, error) {
	root, err := tomldoc.Parse(source.Text)
	if syntax, ok := errors.AsType[*tomldoc.SyntaxError](err); ok {
		return nil, &Fault{
			Place:   fmt.Sprint(source.Path, ":", syntax.Line),
			Message: syntax.Message + "; a job is TOML: KEY = VALUE once for each key, with formulas and words in straight quotes",
		}
	}
	r := &reader{Job: &Job{Source: source, root: root, lines: map[string]int{}, trees: map[string][]*syntax.Tree{}}, used: map[string]bool{}}
	for _, override := range source.Overrides {
		r.override(override)
	}
	top := r.section(root, "", "kind", "grid", "equation", "parameters", "fields", "boundary", "solver", "output")
	if kind := top.need("kind", `kind = "enclose"`); kind.ok() && r.choice(kind, "enclose") == "" {
		return nil, r.err()
	}
	r.readEnclose(top)
	r.checkAdded()
	if err := r.err(); err != nil {
		return nil, err
	}
	return r.Job, nil
}

// Check looks for what would stop the job on this machine before any rank
// starts: too little memory, and formulas or data that fail at some point.
func (j *Job) Check(ranks int) error {
	if err := j.checkMemory(1, ranks); err != nil {
		return err
	}
	return j.locate(enclose.Check(j.system, j.settings.Start, j.loadFields))
}

// BarrierFree reports whether the job's ranks go on without waiting for messages.
func (j *Job) BarrierFree() bool { return j.mode == "barrier-free" }

func (j *Job) loadFields(layers partition.Range) error {
	for name, f := range j.fields {
		if err := f.Load(layers); err != nil {
			return &grid.Fault{Key: "fields." + name, Message: err.Error()}
		}
	}
	return nil
}

// locate gives a fault that a kernel found its place in the file.
func (j *Job) locate(err error) error {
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
	if line == 0 {
		return &Fault{Place: "--set", Key: key, Message: message}
	}
	return &Fault{Place: fmt.Sprint(j.Source.Path, ":", line), Key: key, Message: message, line: line}
}

// resolve returns the path of a file that the job names.
func (j *Job) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(j.Source.Path), path)
}
