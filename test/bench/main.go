// Command bench measures Pincer beside its peers, and prints each figure with
// its target. Run it with `make bench`, which builds bin/launch first.
//
// Machines are noisy, so the runs of a comparison take turns, and the best of
// each counts, or for the transport the median. Arguments choose groups by name.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"text/tabwriter"
)

var groups = []struct {
	name string
	run  func(*bench)
}{
	{"relax", relaxation}, {"ranks", ranks}, {"multigrid", multigrid}, {"strongest", strongest},
	{"shapes", shapes}, {"problems", problems}, {"wider", wider}, {"check", checking}, {"equation", equations},
	{"exchange", exchange}, {"transport", transport}, {"hosts", hosts}, {"thousand", thousand},
	{"modes", modes}, {"simulator", simulator}, {"nist", regressions}, {"minimize", minimising},
	{"hybrid", constrained}, {"dense", denseSystems}, {"large", largeSystems},
}

// A bench keeps its first error, and does nothing after it.
type bench struct {
	dir   string
	table *tabwriter.Writer
	err   error
}

func main() {
	work := run
	if len(os.Args) > 1 && os.Args[1] == asExchanger {
		work = exchanger
	}
	if err := work(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(chosen []string) error {
	dir, err := os.MkdirTemp("", "pincer-bench")
	if err != nil {
		return err
	}
	b, found := &bench{dir: dir, table: tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}, 0
	for _, g := range groups {
		if b.err == nil && (len(chosen) == 0 || slices.Contains(chosen, g.name)) {
			fmt.Printf("\n%s\n", g.name)
			g.run(b)
			b.err = errors.Join(b.err, b.table.Flush())
			found++
		}
	}
	if b.err == nil && found < len(chosen) {
		b.err = fmt.Errorf("%v names a group that does not exist; see test/bench/main.go", chosen)
	}
	return errors.Join(b.err, os.RemoveAll(dir))
}

func (b *bench) atLeast(what string, figure, target float64, detail string) {
	b.line(what, figure, fmt.Sprintf("at least %g", target), figure >= target, detail)
}

func (b *bench) atMost(what string, figure, target float64, detail string) {
	b.line(what, figure, fmt.Sprintf("at most %g", target), figure <= target, detail)
}

func (b *bench) line(what string, figure float64, target string, met bool, detail string) {
	if !met {
		target += ": MISSED"
	}
	if b.err == nil {
		fmt.Fprintf(b.table, "  %s\t%.3g\t%s\t%s\n", what, figure, target, detail)
	}
}

// row prints cells that have no target.
func (b *bench) row(format string, args ...any) {
	if b.err == nil {
		fmt.Fprintf(b.table, "  "+format+"\n", args...)
	}
}

func (b *bench) skip(what, why string) { fmt.Fprintf(b.table, "  %s\tskipped\t\t%s\n", what, why) }
