package spec

import (
	"math"
	"time"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/spell"
)

// MaxCount is the greatest whole number that a job may give; up to it, doubles hold all.
const MaxCount = 1 << 53

// MaxProbes is the most entries of output.probes.
const MaxProbes = 1000

// Choice returns which of the words the entry is, the first if there is no
// entry, and "" if it is none of them.
func (r *Reader) Choice(e Entry, words ...string) string {
	if !e.Present() {
		return words[0]
	}
	for _, word := range words {
		if e.Kind == tomldoc.String && Plain(word) == Plain(e.Text) {
			return word
		}
	}
	r.Fail(e, "unknown choice %.60s; %s", e.Inline(), spell.Advice(e.Text, words))
	return ""
}

// List returns the items of an array of least to most of them, or nil.
func (r *Reader) List(e Entry, least, most int, example string) []Entry {
	if !e.Present() {
		return nil
	}
	if e.Kind != tomldoc.Array || len(e.Items) < least || len(e.Items) > most {
		r.Fail(e, "expected %s, not %.60s", example, e.Inline())
		return nil
	}
	return e.Children()
}

// Whole returns a whole number from least to most, and whether the entry is one.
func (r *Reader) Whole(e Entry, least, most int) (int, bool) {
	n := r.Constant(e)
	if n == nil {
		return 0, false
	}
	if n.Exact == nil || !n.Exact.IsInt() || n.Value.Lo < float64(least) || n.Value.Hi > float64(most) {
		r.Fail(e, "expected a whole number from %d to %d, not %.60s", least, most, e.Inline())
		return 0, false
	}
	return int(n.Value.Lo), true
}

// Positive returns a constant above zero, or nil.
func (r *Reader) Positive(e Entry) *expr.Node {
	n := r.Constant(e)
	if n != nil && !(n.Value.Lo > 0) {
		r.Fail(e, "must be positive, not %.60s", e.Inline())
		return nil
	}
	return n
}

// ReadGoal reads the keys of [solver] that all kinds have.
func (r *Reader) ReadGoal(s Section) {
	if tolerance := r.Positive(s.Get("tolerance")); tolerance != nil {
		r.Job.Goal.Tolerance = tolerance.Value.Lo
	}
	r.Job.Goal.MaxIterations, _ = r.Whole(s.Get("max_iterations"), 1, MaxCount)
	if seconds := r.Positive(s.Get("max_seconds")); seconds != nil {
		r.Job.Goal.MaxTime = Duration(seconds.Value.Hi)
	}
}

// Size returns a positive number as a double, or the default.
func (r *Reader) Size(e Entry, otherwise float64) float64 {
	if n := r.Positive(e); n != nil {
		return n.Value.Mid()
	}
	return otherwise
}

// Flag returns a boolean, or the default.
func (r *Reader) Flag(e Entry, otherwise bool) bool {
	if !e.Present() {
		return otherwise
	}
	if word := Plain(e.Text); word != "true" && word != "false" {
		r.Fail(e, "expected true or false, not %.60s", e.Inline())
	}
	return Plain(e.Text) == "true"
}

// Duration rounds seconds up, and saturates before a sum of two durations would overflow.
func Duration(seconds float64) time.Duration {
	const longest = 1 << 62
	return time.Duration(min(math.Ceil(seconds*float64(time.Second)), longest))
}
