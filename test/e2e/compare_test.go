package e2e

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

type comparison struct {
	Format             int
	Simulated          bool
	Overlap            bool
	Transport, Verdict string
	Runs               []struct {
		Ranks            int
		Mode             string
		Seconds, Speedup float64
		Fewest           int     `json:"iterations_min"`
		Most             int     `json:"iterations_max"`
		WaitShare        float64 `json:"wait_share"`
		MaxWidth         float64 `json:"max_width"`
	}
}

func compared(t *testing.T, args ...string) (c comparison) {
	t.Helper()
	if p := launch(t, append(args, "--json")...).Ends(0); json.Unmarshal([]byte(p.Out.String()), &c) != nil ||
		c.Format != 1 || !c.Overlap {
		t.Fatal(p)
	}
	return c
}

func TestCompareOnRealRanks(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	c := compared(t, "compare", "-n", "2,3", "--repeat", "2", "--slow", "1=2",
		"--out", dir, "--set", "grid.points=[8,8]", "--set", "solver.method=", model)
	if c.Simulated || len(c.Runs) != 4 || c.Runs[0].Most != c.Runs[2].Fewest ||
		c.Runs[3].Mode != "barrier-free" || !(c.Runs[3].MaxWidth < 1e-6) {
		t.Errorf("%+v", c)
	}
	// Ranks that take a millisecond for each exchange cannot keep up with one on 8² points.
	slow := []string{"compare", "-n", "1,2", "--repeat", "1", "--delay", "1ms", "--set", "grid.points=[8,8]", model}
	if c := compared(t, append(slow, "--transport=nats")...); c.Transport != "nats" ||
		!strings.HasPrefix(c.Verdict, "On 2 ranks both modes are slower than one rank") || strings.Contains(c.Verdict, "wins") {
		t.Errorf("%+v", c)
	}
	launch(t, "compare", "-n", "1", "--transport=nats", model).Ends(0, "transport nats", "the modes do not differ there")
	if table := rig.Read(t, dir, "compare.csv"); strings.Count(table, "\n") != 5 ||
		!strings.HasPrefix(table, "ranks,mode,seconds,speedup") {
		t.Error(table)
	}
	launch(t, "compare", "--set", "solver.method=multigrid", model).Ends(2, "multigrid needs barriers")
	launch(t, "compare", "-n", "4..2", model).Ends(2, "1..20")
	launch(t, "compare", "-n", "1", "--set", "solver.max_iterations=3", model).Ends(4, "no winner")
}

func TestTheSimulatorRepeatsThePublishedExperiments(t *testing.T) {
	t.Parallel()
	c := compared(t, "simulate", "-n", "10..14", model)
	for i := 0; i < len(c.Runs); i += 2 {
		if barrier, free := c.Runs[i], c.Runs[i+1]; math.Abs(barrier.Speedup-10) > 0.01 ||
			barrier.Most != 1226 || i > 0 && free.Speedup <= c.Runs[i-1].Speedup {
			t.Errorf("%+v and %+v", barrier, free)
		}
	}
	if last := c.Runs[9]; !c.Simulated || math.Abs(last.Speedup-14) > 0.5 ||
		last.WaitShare > 0.01 || c.Runs[8].WaitShare < 0.25 {
		t.Errorf("%+v", c)
	}
	for _, r := range compared(t, "simulate", "-n", "10,19", rig.Example("zebra")).Runs {
		if r.Mode == "barrier" && math.Abs(r.Speedup-10) > 0.01 {
			t.Errorf("zebra: %+v", r)
		}
	}
}

func TestTheSameSeedGivesTheSameOutput(t *testing.T) {
	t.Parallel()
	run := func(seed string) string {
		text := launch(t, "simulate", "-n", "5", "--update", "100us", "--latency", "50us",
			"--bandwidth", "1e8", "--jitter", "0.5", "--loss", "0.05", "--slow", "2=3",
			"--set", "grid.points=[10,10]", "--seed", seed, model).Ends(0, "Simulated: barrier-free mode wins").Out.String()
		_, table, _ := strings.Cut(text, "\n")
		return table
	}
	if first := run("1"); run("1") != first || run("2") == first {
		t.Error(first)
	}
}

func TestCalibration(t *testing.T) {
	need.Time(t)
	for flag, name := range map[string]string{"auto": sharing(t), "nats": "nats"} {
		c := compared(t, "simulate", "-n", "2", "--transport", flag, "--calibrate", "--set", "grid.points=[10,10]", model)
		if c.Transport != name || c.Runs[0].Speedup > 1.9 || flag == "nats" && c.Runs[0].WaitShare < 0.1 {
			t.Errorf("messages cost nothing: %+v", c)
		}
	}
}
