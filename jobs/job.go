package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/hashicorp/go-multierror"

	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/jobs/textfile"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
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
	// On another host, Files are the copies of those that the job names, and Folder
	// is where its program runs.
	Files  map[string]string
	Folder string
	// If set, Function is the objective of a minimisation, and System gives a linear
	// system in place of files. Neither travels.
	Function Function
	System   func() matrix.System
}

// A Job is a source that has been checked. It serves one rank.
type Job struct {
	Source        Source
	root          *tomldoc.Value
	typedDocument string                    // with the overrides, and nothing that depends on the host
	lines         map[string]int            // by key
	trees         map[string][]*syntax.Tree // by key: its formulas, in their order

	kind, method, mode string
	parameters         []string
	goal               until.Goal
	task               task
	warnings           []string       // from reading the job and its data
	fitData            *table.Columns // nil unless the job is a fit

	files   []dataFile
	luggage map[string]string // the paths of the other files that a host needs, by name
	pinned  *tomldoc.Value    // a key for [problem], so that the job runs alike from another folder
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
	return Parse(Source{Path: path, Text: text, Overrides: overrides})
}

// Parse is Read for a source in memory.
func Parse(source Source) (*Job, error) {
	root, err := tomldoc.Parse(source.Text)
	if syntax, ok := errors.AsType[*tomldoc.SyntaxError](err); ok {
		advice := cmp.Or(syntax.Advice, "a job is TOML: KEY = VALUE once for each key, with formulas and words in straight quotes")
		return nil, &Fault{Place: fmt.Sprint(source.Path, ":", syntax.Line), Message: syntax.Message + "; " + advice}
	}
	r := &reader{Job: &Job{Source: source, root: root, lines: map[string]int{}, trees: map[string][]*syntax.Tree{}}, used: map[string]bool{}}
	for _, override := range source.Overrides {
		r.override(override)
	}
	r.typedDocument = root.Document()
	kind := entry{root.Find(func(key string) bool { return plain(key) == "kind" }), "kind"}
	if r.kind = r.choice(kind, "enclose", "minimize", "linear"); r.kind == "" {
		return nil, r.err()
	}
	r.tables = tablesOf[r.kind]
	top := r.section(root, "", append([]string{"kind"}, slices.Sorted(maps.Keys(r.tables))...)...)
	top.need("kind", `kind = "enclose"`)
	readers[r.kind](r, top)
	r.checkAdded()
	if err := r.err(); err != nil {
		return nil, err
	}
	return r.Job, nil
}

// The kinds of job, with their tables and the keys of those. Users name the keys
// of a table that lists none.
var (
	tablesOf = map[string]map[string][]string{"enclose": encloseKeys, "minimize": minimizeKeys, "linear": linearKeys}
	readers  = map[string]func(*reader, section){"enclose": readEnclose, "minimize": readMinimize, "linear": readLinear}
)

// Check looks for what would stop the job before any rank starts: too little
// memory for those of its ranks that run here, and formulas or data that fail at
// some point.
func (j *Job) Check(here, ranks int) error {
	return j.withinMemory(here, ranks, true, j.task.check)
}

// With returns the job with more overrides, for use by another rank or run.
func (j *Job) With(overrides ...string) (*Job, error) {
	source := j.Source
	source.Overrides = slices.Concat(source.Overrides, overrides)
	return Parse(source)
}

// Kind returns "enclose", "minimize" or "linear".
func (j *Job) Kind() string { return j.kind }

// Method returns the one that the job names, or the default.
func (j *Job) Method() string { return j.method }

// Listens reports whether the job's ranks take in messages while they compute.
func (j *Job) Listens() bool { return j.barrierFree() || j.kind == "minimize" }

func (j *Job) barrierFree() bool { return j.mode == "barrier-free" }

// warn adds a warning, unless the job has it already: its data may be read more than once.
func (j *Job) warn(sentence string) {
	if !slices.Contains(j.warnings, sentence) {
		j.warnings = append(j.warnings, sentence)
	}
}

// warnOf adds the warnings of a file, under the name that the job gives it, which is the same on every host.
func (j *Job) warnOf(name string, warnings []table.Warning) {
	for _, warning := range warnings {
		j.warn(warning.In(name))
	}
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
