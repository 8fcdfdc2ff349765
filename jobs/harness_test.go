package jobs

import (
	"context"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/jobs/examples"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

// A trial is a job that runs on ranks in this process.
type trial struct {
	text   string // the model problem on 30² points if empty
	set    string // overrides, with "; " between them
	dir    string // where its files are
	ranks  int
	faults locallink.Faults
}

// solved is a result with the bounds at all points.
type solved struct {
	*Result
	lower, upper, x []float64
}

func withArrays(r *Result, arrays *Arrays) solved {
	lower, upper := arrays.Bounds()
	return solved{r, lower, upper, arrays.X()}
}

// The values of solver.method that relax, and those of solver.operator.
var (
	relaxMethods = []string{"red-black", "zebra", "jacobi"}
	operators    = []string{"newton", "krawczyk-like", "krawczyk"}
)

func (c trial) source() Source {
	source := Source{Path: filepath.Join(c.dir, "job.toml"), Text: c.text}
	if c.text == "" {
		source.Text, _ = examples.Text("dirichlet")
	}
	if c.set != "" {
		source.Overrides = strings.Split(c.set, "; ")
	}
	return source
}

// on runs the job on one rank, which leaves its part of the answer in s.
func (c trial) on(w *comm.World, s *solved) error {
	job, err := Parse(c.source())
	if err != nil {
		return err
	}
	arrays := NewArrays()
	result, err := Run(context.Background(), w, job, Options{Store: arrays.Do, Bare: true})
	if w.Rank() == 0 {
		*s = withArrays(result, arrays)
	}
	return err
}

func (c trial) try(t *testing.T) (s solved, err error) {
	err = locallink.New(max(c.ranks, 1), c.faults).Run(t.Context(), func(w *comm.World) error { return c.on(w, &s) })
	return s, err
}

func (c trial) run(t *testing.T) solved {
	t.Helper()
	s, err := c.try(t)
	if err != nil {
		t.Fatalf("%v\n%s%s", err, c.text, c.set)
	}
	return s
}

// proved runs a job that must converge with both proofs.
func (c trial) proved(t *testing.T) solved {
	t.Helper()
	s := c.run(t)
	if s.Status != Converged || !s.Exists || !s.Unique {
		t.Fatalf("%s\n%s%s on %d ranks", s.Text(), c.text, c.set, c.ranks)
	}
	return s
}

// holds checks the first probe against a decimal.
func (s solved) holds(t *testing.T, value string) {
	t.Helper()
	if p := s.Probes[0]; !oracle.Between(float64(p.Lower), oracle.Decimal(value), float64(p.Upper)) {
		t.Errorf("%s is not in %v", value, p)
	}
}

// misses returns the offset of a point at which the bounds do not hold u, or -1.
func (s solved) misses(u []*big.Float) int {
	room := oracle.Of(1e-55) // for the oracle's own error, where a solution is a double
	for at, x := range u {
		if !oracle.Between(s.lower[at], oracle.Add(x, room), math.Inf(1)) ||
			!oracle.Between(math.Inf(-1), oracle.Sub(x, room), s.upper[at]) {
			return at
		}
	}
	return -1
}

func write(t *testing.T, dir, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// cases returns how many of n seeded cases to run. CI runs them all.
func cases(n int) int {
	switch {
	case testing.Short():
		return n / 10
	case !need.All():
		return n / 4
	}
	return n
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
