package jobs

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/pincer/pincer/kernels/interval"
)

// Claim says in a sentence what is proved.
func (r *Result) Claim() string {
	forAll := ""
	if r.Ranged {
		forAll = "for every value of the ranged parameters, "
	}
	switch {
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
	x, digits := b.interval(), 17
	if x.IsPoint() || !x.IsBounded() {
		return x.String()
	}
	if ratio := x.Mag() / x.Width(); ratio < 1e14 {
		digits = 3 + int(math.Log10(max(ratio, 10)))
	}
	return x.Text(digits)
}

// A Quantity is a line of a result: a name and its bounds as text.
type Quantity struct{ Name, Bounds string }

// Quantities lists the probes and the bounds over all unknowns.
func (r *Result) Quantities() (list []Quantity) {
	if r.Minimum == nil {
		return nil
	}
	for _, p := range r.Probes {
		list = append(list, Quantity{"u" + strings.ReplaceAll(fmt.Sprint(p.Index), " ", ", "), p.String()})
	}
	return append(list,
		Quantity{"minimum", r.Minimum.String()}, Quantity{"maximum", r.Maximum.String()}, Quantity{"mean", r.Mean.String()},
		Quantity{"widths", "at most " + interval.TextUp(float64(r.MaxWidth), 3)})
}

// How says in a line how the result was computed.
func (r *Result) How() string {
	points := strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Points), "[]"), " ", " × ")
	return fmt.Sprintf("%s points, %s, %s mode, %s kernel: %s in %.3g s (%.3g s in all)",
		points, r.Method, r.Mode, r.Kernel, counted(r.Iterations, "iteration"), r.SolveSeconds, r.Seconds)
}

func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// Text returns the result for people to read.
func (r *Result) Text() string {
	var text strings.Builder
	text.WriteString(strings.TrimSuffix(string(r.Status)+": "+r.Message, ": ") + "\n" + r.Claim() + "\n\n")
	if quantities := r.Quantities(); quantities != nil {
		columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		for _, q := range quantities {
			fmt.Fprintf(columns, "  %s\t%s\n", q.Name, q.Bounds)
		}
		fmt.Fprintln(columns)
		_ = columns.Flush() // a strings.Builder does not fail
	}
	if len(r.PerRank) == 0 {
		return strings.TrimSuffix(text.String(), "\n")
	}
	text.WriteString(r.How() + "\n\n")
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(columns, "rank\thost\tlayers\titerations\tcompute s\twait s\tmessages\tbytes\t")
	for _, p := range r.PerRank {
		fmt.Fprintf(columns, "%d\t%s\t%d\t%d\t%.3f\t%.3f\t%d\t%d\t\n",
			p.Rank, p.Host, p.Layers, p.Iterations, p.ComputeSeconds, p.WaitSeconds, p.Messages, p.Bytes)
	}
	_ = columns.Flush()
	return text.String()
}
