package jobs

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/nist"
)

func TestNISTRegressions(t *testing.T) {
	runs, err := nist.Read(need.Data(t, "nist"))
	if err != nil || len(runs) < 26 {
		t.Fatal(len(runs), err)
	}
	var counts []int
	for _, r := range runs {
		c := trial{text: r.Job(), dir: t.TempDir()}
		write(t, c.dir, "data.csv", r.Table)
		s := c.run(t)
		t.Logf("%-12s %-5v %-9s %6d values, %5d rounds, %.7g", r.Name,
			r.Solved(float64(s.Value)), s.Status, s.Evaluations, s.Rounds, s.Value)
		if r.Solved(float64(s.Value)) {
			counts = append(counts, s.Evaluations)
		}
	}
	slices.Sort(counts)
	t.Logf("solved %d, median %d", len(counts), counts[len(counts)/2])
	if len(counts) < len(runs)*24/26 {
		t.Errorf("only %d of %d are solved", len(counts), len(runs))
	}
}
