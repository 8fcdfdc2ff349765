package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
)

// A Reader fills in a job from its document. It notes each fault and goes on.
type Reader struct {
	Job *Job

	faults []*Fault
	names  []Name
	ranged bool            // a formula has used a ranged parameter
	used   map[string]bool // the names that formulas have used
	added  []Entry         // the names that overrides have brought in
}

// NewReader parses a source's TOML, and applies its overrides.
func NewReader(source Source) (*Reader, error) {
	root, err := tomldoc.Parse(source.Text)
	if bad, ok := errors.AsType[*tomldoc.SyntaxError](err); ok {
		const general = "a job is TOML: KEY = VALUE once for each key, with formulas and words in straight quotes"
		return nil, &Fault{Place: fmt.Sprint(source.Path, ":", bad.Line),
			Message: bad.Message + "; " + cmp.Or(bad.Advice, general)}
	}
	r := &Reader{Job: &Job{Source: source, root: root, lines: map[string]int{}}, used: map[string]bool{}}
	for _, override := range source.Overrides {
		r.override(override)
	}
	r.Job.Document = root.Document()
	return r, nil
}

// ReadKind returns the job's place among the names of the kinds, or -1 after a fault.
func (r *Reader) ReadKind(names []string) int {
	r.Job.Kind = r.Choice(Entry{find(r.Job.root, "kind"), "kind"}, names...)
	return slices.Index(names, r.Job.Kind)
}

// Top checks the tables of the document against those of its kind, and returns it.
func (r *Reader) Top(schema Schema) Section {
	r.Job.schema = schema
	known := append([]string{"kind"}, slices.Sorted(maps.Keys(schema.Tables))...)
	top := r.Section(Entry{Value: r.Job.root}, known...)
	top.Need("kind", fmt.Sprintf("kind = %q", r.Job.Kind))
	return top
}

// Fail notes a fault of an entry.
func (r *Reader) Fail(e Entry, format string, args ...any) {
	r.faults = append(r.faults, r.Job.fault(e.Line, e.Path, fmt.Sprintf(format, args...)))
}

// AddToLastFault continues the message of the fault that was noted last.
func (r *Reader) AddToLastFault(text string) { r.faults[len(r.faults)-1].Message += text }

// Faultless reports whether all that has been read so far is right.
func (r *Reader) Faultless() bool { return len(r.faults) == 0 }

// Finish returns the faults, once the kind has read its tables.
func (r *Reader) Finish() error {
	r.checkAdded()
	return r.Err()
}

// Err lists the faults in the order of their lines.
func (r *Reader) Err() error {
	const most = 50
	slices.SortStableFunc(r.faults, func(a, b *Fault) int { return cmp.Compare(a.line, b.line) })
	var errs []error
	for _, fault := range r.faults[:min(len(r.faults), most)] {
		errs = append(errs, fault)
	}
	if len(r.faults) > most {
		errs = append(errs, fmt.Errorf("and %d more", len(r.faults)-most))
	}
	return Join(errs...)
}
