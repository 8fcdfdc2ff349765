package jobs

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/interval"
)

// Claim says in a sentence what is proved.
func (r *Result) Claim() string {
	forAll := ""
	if r.Ranged {
		forAll = "for every value of the ranged parameters, "
	}
	switch {
	case r.Kind == "minimize":
		return "This is an approximation, and at best of a local minimum."
	case r.Linear != nil:
		return r.linearClaim()
	case r.Status == NoSolution:
		return "Proved: " + forAll + "the start box holds no solution of the discrete system."
	case r.Exists && r.Unique:
		return "Proved: " + forAll + "these bounds hold exactly one solution of the discrete system."
	case r.Exists:
		return "Proved: " + forAll + "these bounds hold a solution of the discrete system. Not proved: that it is the only one."
	case r.Minimum != nil:
		return "Not proved: that there is a solution. Any that the start box holds is within these bounds."
	default:
		return "Nothing is proved, and there are no bounds."
	}
}

// String shows the bounds rounded outward, with enough digits to see their width.
func (b Bounds) String() string {
	x, digits := b.Interval(), 17
	if x.IsPoint() || !x.IsBounded() {
		return x.String()
	}
	if ratio := x.Mag() / x.Width(); ratio < 1e14 {
		digits = 3 + int(math.Log10(max(ratio, 10)))
	}
	return x.Text(digits)
}

// quantities lists what was found, as names and texts.
func (r *Result) quantities() (rows [][]string) {
	if r.Search != nil {
		rows = r.rows()
		if r.Rows > 0 {
			rows = append(rows, []string{"rows", strconv.Itoa(r.Rows)})
		}
		return rows
	}
	for _, p := range r.Probes {
		rows = append(rows, []string{indexed(map[string]string{"enclose": "u", "linear": "x"}[r.Kind], p.Index), p.String()})
	}
	if r.Minimum != nil && r.Maximum != nil && r.Mean != nil {
		rows = append(rows, []string{"minimum", r.Minimum.String()}, []string{"maximum", r.Maximum.String()}, []string{"mean", r.Mean.String()})
	}
	if r.MaxWidth >= 0 {
		rows = append(rows, []string{"widths", "at most " + interval.TextUp(float64(r.MaxWidth), 3)})
	}
	if r.Linear != nil {
		rows = append(rows, r.linearRows()...)
	}
	return rows
}

func indexed(name string, index []int) string {
	return name + strings.ReplaceAll(fmt.Sprint(index), " ", ", ")
}

// how says in a line how the result was computed.
func (r *Result) how() string {
	if r.Search != nil {
		return fmt.Sprintf("%s, %s: %s in %.3g s (%.3g s in all)", counted(len(r.X), "variable"), r.Method, counted(r.Iterations, "iteration"), r.SolveSeconds, r.Seconds)
	}
	subject := strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Points), "[]"), " ", " × ") + " points"
	if r.Linear != nil {
		subject = r.linearSubject()
	}
	return fmt.Sprintf("%s, %s, %s mode, %s kernel: %s in %.3g s (%.3g s in all)",
		subject, r.Method, r.Mode, r.Kernel, counted(r.Iterations, "iteration"), r.SolveSeconds, r.Seconds)
}

func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func (r *Result) rankTable() report.Table {
	share := map[string]string{"enclose": "layers", "minimize": "values", "linear": "unknowns"}[r.Kind]
	t := report.Table{Caption: r.how(), Header: []string{"rank", "host", share, "iterations", "compute s", "wait s", "messages", "bytes", "restarts"}}
	for _, p := range r.PerRank {
		t.Rows = append(t.Rows, strings.Split(fmt.Sprintf("%d\t%s\t%d\t%d\t%.3f\t%.3f\t%d\t%d\t%d",
			p.Rank, p.Host, p.Share, p.Iterations, p.ComputeSeconds, p.WaitSeconds, p.Messages, p.Bytes, p.Restarts), "\t"))
	}
	return t
}

// Text returns the result for people to read.
func (r *Result) Text() string {
	text := strings.TrimSuffix(string(r.Status)+": "+r.Message, ": ") + "\n" + r.Claim() + "\n" + report.Table{Rows: r.quantities()}.Text()
	if ranks := r.rankTable(); ranks.Rows != nil {
		text += "\n" + ranks.Caption + "\n" + ranks.Text()
	}
	return text
}
