package result

import (
	"fmt"
	"math"
	"strings"

	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
)

// A Wording puts the results of one kind of job into words. They may be
// those of a run that has failed, and then lack the kind's own fields.
type Wording struct {
	Claim      func(*Result) string     // a sentence on what is proved
	Hint       func(*Result) string     // a sentence on how to prove more, or ""; it may be nil
	Quantities func(*Result) [][]string // what was found, as names and texts
	Subject    func(*Result) string     // the problem's size, and the method
	Unit       string                   // what Rank.Share counts
}

// wordings is filled once, at start-up, from the table of kinds.
var wordings = map[string]Wording{}

// SetWording must be called for each kind, and for "" with the wording of any other.
func SetWording(kind string, w Wording) { wordings[kind] = w }

func (r *Result) wording() Wording {
	if w, known := wordings[r.Kind]; known {
		return w
	}
	return wordings[""]
}

// NothingProved is the claim of a result without bounds.
const NothingProved = "Nothing is proved, and there are no bounds."

// Claim says in a sentence what is proved.
func (r *Result) Claim() string { return r.wording().Claim(r) }

// Hint says in a sentence how to prove more, or is empty.
func Hint(r *Result) string {
	if hint := r.wording().Hint; hint != nil {
		return hint(r)
	}
	return ""
}

// String shows the bounds rounded outward, with enough digits to see their width.
func (b Bounds) String() string {
	const (
		allDigits   = 17
		extraDigits = 3    // past those that both ends have in common
		tightRatio  = 1e14 // of size to width, from which that would be all
	)
	x := b.Interval()
	if x.IsPoint() || !x.IsBounded() {
		return x.String()
	}
	if ratio := x.Mag() / x.Width(); ratio < tightRatio {
		return x.Text(extraDigits + int(math.Log10(max(ratio, 10))))
	}
	return x.Text(allDigits)
}

// WidthText rounds a width up.
func WidthText(width float64) string {
	const digits = 3
	return interval.TextUp(width, digits)
}

// BoundsRows lists the bounds that a result has on the variable of some name.
func BoundsRows(r *Result, variable string) (rows [][]string) {
	for _, p := range r.Probes {
		rows = append(rows, []string{Indexed(variable, p.Index), p.String()})
	}
	if r.Minimum != nil && r.Maximum != nil && r.Mean != nil {
		rows = append(rows,
			[]string{"minimum", r.Minimum.String()},
			[]string{"maximum", r.Maximum.String()},
			[]string{"mean", r.Mean.String()})
	}
	if r.MaxWidth >= 0 {
		rows = append(rows, []string{"widths", "at most " + WidthText(float64(r.MaxWidth))})
	}
	return rows
}

// Indexed returns a text such as "u[3, 4]".
func Indexed(name string, index []int) string {
	return name + strings.ReplaceAll(fmt.Sprint(index), " ", ", ")
}

// Counted returns a text such as "1 rank" or "2 ranks".
func Counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// MethodText names the method with its mode and kernel, for a Wording's Subject.
func MethodText(r *Result) string {
	return fmt.Sprintf("%s, %s mode, %s kernel", r.Method, r.Mode, r.Kernel)
}

// Quantities lists what was found.
func Quantities(r *Result) report.Table { return report.Table{Rows: r.wording().Quantities(r)} }

// RankTable lists what each rank did, under a line on how the result was computed.
func RankTable(r *Result) report.Table {
	t := report.Table{
		Caption: fmt.Sprintf("%s: %s in %.3g s (%.3g s in all)",
			r.wording().Subject(r), Counted(r.Iterations, "iteration"), r.SolveSeconds, r.Seconds),
		Header: []string{"rank", "host", r.wording().Unit, "iterations",
			"compute s", "wait s", "messages", "bytes", "restarts"},
	}
	for _, p := range r.PerRank {
		t.Rows = append(t.Rows, []string{
			fmt.Sprint(p.Rank), p.Host, fmt.Sprint(p.Share), fmt.Sprint(p.Iterations),
			fmt.Sprintf("%.3f", p.ComputeSeconds), fmt.Sprintf("%.3f", p.WaitSeconds),
			fmt.Sprint(p.Messages), fmt.Sprint(p.Bytes), fmt.Sprint(p.Restarts),
		})
	}
	return t
}

// Text returns the result for people to read.
func (r *Result) Text() string {
	headline := strings.TrimSuffix(string(r.Status)+": "+r.Message, ": ")
	text := headline + "\n" + r.Claim() + "\n"
	if hint := Hint(r); hint != "" {
		text += hint + "\n"
	}
	text += Quantities(r).Text()
	if ranks := RankTable(r); ranks.Rows != nil {
		text += "\n" + ranks.Caption + "\n" + ranks.Text()
	}
	return text
}
