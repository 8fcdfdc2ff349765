package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/spell"
)

// An Entry is a value with its full key. The value is nil if the job has none.
type Entry struct {
	*tomldoc.Value
	Path string // such as "solver.tolerance"
}

// Present reports whether the job has the entry.
func (e Entry) Present() bool { return e.Value != nil }

// WithText returns a string in the entry's place.
func (e Entry) WithText(text string) Entry {
	return Entry{&tomldoc.Value{Kind: tomldoc.String, Text: text, Line: e.Line}, e.Path}
}

// Children returns the entries of a table, or the items of an array, which share its path.
func (e Entry) Children() []Entry {
	children := make([]Entry, len(e.Items))
	for i, item := range e.Items {
		children[i] = Entry{item, e.Path}
		if e.Kind == tomldoc.Table {
			children[i].Path = e.pathOf(item.Key)
		}
	}
	return children
}

func (e Entry) pathOf(key string) string { return strings.TrimPrefix(e.Path+"."+key, ".") }

// Table returns an entry that must be a table. A missing one counts as empty.
func (r *Reader) Table(e Entry) Entry {
	if e.Present() && e.Kind != tomldoc.Table {
		r.Fail(e, "expected a table, which starts with the line [%s]", e.Path)
		e.Value = nil
	}
	if !e.Present() {
		e.Value = &tomldoc.Value{Line: 1}
	}
	return e
}

// A Section is a table whose keys are known.
type Section struct {
	Entry
	r       *Reader
	entries map[string]Entry
}

// Section checks a table's keys.
func (r *Reader) Section(table Entry, known ...string) Section {
	s := Section{r.Table(table), r, map[string]Entry{}}
	for _, e := range s.Children() {
		at := slices.IndexFunc(known, func(word string) bool { return Plain(word) == Plain(e.Key) })
		switch {
		case at < 0:
			r.Fail(e, "unknown key; %s", r.adviseKey(e.Key, table.Path, known))
		case s.entries[known[at]].Present():
			r.Fail(e, "is given twice; keep one")
		default:
			e.Path = s.pathOf(known[at])
			s.entries[known[at]] = e
			r.Job.lines[e.Path] = e.Line
		}
	}
	return s
}

// adviseKey also knows a key that is right but in the wrong table.
func (r *Reader) adviseKey(typed, table string, known []string) string {
	tables := r.Job.schema.Tables
	for _, other := range slices.Sorted(maps.Keys(tables)) {
		if other != table && slices.Contains(tables[other], typed) {
			return fmt.Sprintf("it belongs under [%s]", other)
		}
	}
	return spell.Advice(typed, known)
}

// Table returns one of the tables of the job's kind.
func (s Section) Table(name string) Section {
	return s.r.Section(Entry{s.Get(name).Value, name}, s.r.Job.schema.Tables[name]...)
}

// Get returns the entry of a key, which may be absent.
func (s Section) Get(key string) Entry { return s.entries[key] }

// Has reports whether the table has a key.
func (s Section) Has(key string) bool { return s.entries[key].Present() }

// Need is Get for a key that must be there.
func (s Section) Need(key, example string) Entry {
	if !s.Has(key) {
		s.FailAt(key, "is missing; add a line such as %s", example)
	}
	return s.Get(key)
}

// FailAt notes a fault of a key on the line where its table starts.
func (s Section) FailAt(key, format string, args ...any) {
	s.r.Fail(Entry{s.Value, s.pathOf(key)}, format, args...)
}
