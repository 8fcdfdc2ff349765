package jobs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/spell"
)

// A reader fills in a job from its document. It notes each fault and goes on.
type reader struct {
	*Job
	tables map[string][]string // of the job's kind
	faults []*Fault
	names  []name
	ranged bool            // a formula has used a ranged parameter
	used   map[string]bool // the names that formulas have used
	added  []entry         // the names that overrides have brought in
}

// An entry is a value with its full key. The value is nil if the job has none.
type entry struct {
	*tomldoc.Value
	key string
}

func (e entry) ok() bool { return e.Value != nil }

func (e entry) items() []entry {
	items := make([]entry, len(e.Items))
	for i, item := range e.Items {
		items[i] = entry{item, e.key}
		if e.Kind == tomldoc.Table {
			items[i].key = strings.TrimPrefix(e.key+"."+item.Key, ".")
		}
	}
	return items
}

func (r *reader) fail(e entry, format string, args ...any) {
	r.faults = append(r.faults, r.fault(e.Line, e.key, fmt.Sprintf(format, args...)))
}

// err lists the faults in the order of their lines.
func (r *reader) err() error {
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

// plain makes the letter case and the spacing of a key or a word not matter.
func plain(word string) string { return unspaced.Replace(strings.ToLower(word)) }

var unspaced = strings.NewReplacer("-", "", "_", "", " ", "")

// A section is a table whose keys are known.
type section struct {
	entry
	r       *reader
	entries map[string]entry
}

// section checks a table's keys. A missing table counts as an empty one.
func (r *reader) section(v *tomldoc.Value, key string, known ...string) section {
	s := section{r.table(entry{v, key}), r, map[string]entry{}}
	for _, e := range s.items() {
		at := slices.IndexFunc(known, func(word string) bool { return plain(word) == plain(e.Key) })
		switch {
		case at < 0:
			r.fail(e, "unknown key; %s", r.adviseKey(e.Key, key, known))
		case s.entries[known[at]].ok():
			r.fail(e, "is given twice; keep one")
		default:
			e.key = strings.TrimPrefix(key+"."+known[at], ".")
			s.entries[known[at]], r.lines[e.key] = e, e.Line
		}
	}
	return s
}

// adviseKey also knows a key that is right but in the wrong table.
func (r *reader) adviseKey(typed, table string, known []string) string {
	for _, other := range slices.Sorted(maps.Keys(r.tables)) {
		if other != table && slices.Contains(r.tables[other], typed) {
			return fmt.Sprintf("it belongs under [%s]", other)
		}
	}
	return spell.Advice(typed, known)
}

func (r *reader) table(e entry) entry {
	if e.ok() && e.Kind != tomldoc.Table {
		r.fail(e, "expected a table, which starts with the line [%s]", e.key)
		e.Value = nil
	}
	if !e.ok() {
		e.Value = &tomldoc.Value{Line: 1}
	}
	return e
}

// table returns one of the tables of the job's kind.
func (s section) table(name string) section {
	return s.r.section(s.get(name).Value, name, s.r.tables[name]...)
}

func (s section) get(key string) entry { return s.entries[key] }

// need is get for a key that must be there.
func (s section) need(key, example string) entry {
	e := s.entries[key]
	if !e.ok() {
		s.r.fail(entry{s.Value, strings.TrimPrefix(s.key+"."+key, ".")}, "is missing; add a line such as %s", example)
	}
	return e
}

// choice returns which of the words the entry is, the first if there is no
// entry, and "" if it is none of them.
func (r *reader) choice(e entry, words ...string) string {
	if !e.ok() {
		return words[0]
	}
	for _, word := range words {
		if e.Kind == tomldoc.String && plain(word) == plain(e.Text) {
			return word
		}
	}
	r.fail(e, "unknown choice %.60s; %s", e.Inline(), spell.Advice(e.Text, words))
	return ""
}

// list returns the items of an array of least to most of them, or nil.
func (r *reader) list(e entry, least, most int, example string) []entry {
	if e.ok() && (e.Kind != tomldoc.Array || len(e.Items) < least || len(e.Items) > most) {
		r.fail(e, "expected %s, not %.60s", example, e.Inline())
	} else if e.ok() {
		return e.items()
	}
	return nil
}

// whole returns a whole number from least to most, and whether the entry is one.
func (r *reader) whole(e entry, least, most int) (int, bool) {
	n := r.constant(e)
	if n == nil {
		return 0, false
	}
	if n.Exact == nil || !n.Exact.IsInt() || n.Value.Lo < float64(least) || n.Value.Hi > float64(most) {
		r.fail(e, "expected a whole number from %d to %d, not %.60s", least, most, e.Inline())
		return 0, false
	}
	return int(n.Value.Lo), true
}

// positive returns a constant above zero, or nil.
func (r *reader) positive(e entry) *expr.Node {
	n := r.constant(e)
	if n != nil && !(n.Value.Lo > 0) {
		r.fail(e, "must be positive, not %.60s", e.Inline())
		return nil
	}
	return n
}

// readGoal reads the keys of [solver] that all kinds have.
func (r *reader) readGoal(s section) {
	if tolerance := r.positive(s.get("tolerance")); tolerance != nil {
		r.goal.Tolerance = tolerance.Value.Lo
	}
	r.goal.MaxIterations, _ = r.whole(s.get("max_iterations"), 1, 1<<53)
	if seconds := r.positive(s.get("max_seconds")); seconds != nil {
		r.goal.MaxTime = time.Duration(min(math.Ceil(seconds.Value.Hi*1e9), 1<<62))
	}
}

// size returns a positive number as a double, or the default.
func (r *reader) size(e entry, otherwise float64) float64 {
	if n := r.positive(e); n != nil {
		return n.Value.Mid()
	}
	return otherwise
}

// flag returns a boolean, or the default.
func (r *reader) flag(e entry, otherwise bool) bool {
	if !e.ok() {
		return otherwise
	}
	if word := plain(e.Text); word != "true" && word != "false" {
		r.fail(e, "expected true or false, not %.60s", e.Inline())
	}
	return plain(e.Text) == "true"
}
