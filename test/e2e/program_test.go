package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/rig"
)

// bowl prints a function of the line in $point whose minimum is at (1, 2, 3).
const bowl = `awk -v point="$point" 'BEGIN { $0 = point; printf "%.17g\n", ` +
	`1 + ($1 - 1)^2 + ($2 - $1 - 1)^2 + ($3 - 3)^4 + ($3 - $2 - 1)^2 }'` + "\n"

// withProgram makes a job in a folder of its own, whose program logs each point that it finishes.
func withProgram(t *testing.T, script, keys string) (job, dir string) {
	dir = t.TempDir()
	rig.Write(t, dir, "my program", "#!/bin/sh\n"+script)
	return rig.Write(t, dir, "job.toml",
		"kind = 'minimize'\n[problem]\nstart = [0, 0, 0]\ncommand = ['./my program', '$HOME; x']\n"+keys), dir
}

func atTheBottom(t *testing.T, r *jobs.Result) {
	t.Helper()
	for i, x := range r.X {
		if math.Abs(float64(x)-float64(i+1)) > 1e-4 {
			t.Fatal(r.Text())
		}
	}
}

func TestAProgramRunsForEachPointOrIsKept(t *testing.T) {
	t.Parallel()
	perPoint, _ := withProgram(t,
		`test "$1" = '$HOME; x' -a -z "$NATS_TOKEN" || exit 1; read point <"$2"; echo working; `+bowl, "")
	kept, dir := withProgram(t, "echo started >>starts; while read point; do "+bowl+" done", "persistent = true")
	a, b := rig.Start(t, append([]string{"NATS_TOKEN=x"}, rig.Launch("--json", "-n", "3", perPoint)...)...).Result(0),
		launch(t, "--json", "-n", "2", kept).Result(0)
	atTheBottom(t, a)
	if !slices.Equal(a.X, b.X) || rig.Read(t, dir, "starts") != "started\nstarted\n" {
		t.Error(a.Text(), b.Text())
	}
	for _, rank := range a.PerRank {
		if rank.Share < a.Evaluations/20 {
			t.Error(a.Text())
		}
	}
}

func TestBadPointsAreReported(t *testing.T) {
	for trouble, words := range map[string]string{
		"echo overflow >&2; exit 3": "exit status 3, and said: overflow",
		"kill -9 $$":                "killed", "echo NaN": `"NaN"`, "echo what": `"what"`,
		"sleep 1000 & echo $! >>sleepers; wait": "timeout of 2s",
	} {
		for _, persistent := range []bool{false, true} {
			t.Run(fmt.Sprint(trouble, persistent), func(t *testing.T) {
				t.Parallel()
				body := `case "$point" in "0 0.02 0" | "9 9 9") ` + trouble + ";; *) " + bowl + ";; esac\n"
				script := `read point <"$2"; ` + body
				if persistent {
					script = "while read point; do " + body + "done"
				}
				job, dir := withProgram(t, "touch sleepers; "+script, fmt.Sprint("persistent = ", persistent))
				if strings.Contains(words, "timeout") {
					rig.Write(t, dir, "job.toml", rig.Read(t, job)+"\ntimeout = 2")
				}
				if r := launch(t, "--json", "-n", "2", job).Result(0); r.BadEvaluations == 0 ||
					!strings.Contains(r.BadExample, words) {
					t.Error(r.Text())
				} else {
					atTheBottom(t, r)
				}
				p := launch(t, "--set", "problem.start=[9,9,9]", job).Ends(1, "start point", words)
				for word := range strings.FieldsSeq(rig.Read(t, dir, "sleepers")) {
					pid, _ := strconv.Atoi(word)
					rig.Eventually(t, p, "the program's child to end", func() bool { return !rig.Alive(pid) })
				}
			})
		}
	}
}

func TestNoValueIsPaidForTwice(t *testing.T) {
	t.Parallel()
	job, dir := withProgram(t, `read point <"$2"; sleep 0.05; echo "$point" >>paid; `+bowl, "")
	paid := func() []string { return strings.Split(strings.TrimSpace(rig.Read(t, dir, "paid")), "\n") }
	want := launch(t, "--json", job).Result(0)
	once, out := len(paid()), filepath.Join(t.TempDir(), "out")
	rig.Write(t, dir, "paid", "")

	launch(t, "-n", "2", "--out", out, "--set", "solver.max_evaluations=10", job).Ends(4, "launch resume")
	p := launch(t, "resume", "-v", "-n", "3", out)
	for i, victim := range []int{0, 2} {
		rig.Eventually(t, p, "more values", func() bool { return len(paid()) > once*(2+i)/8 })
		p.Signal(victim, syscall.SIGKILL)
	}
	rig.Eventually(t, p, "more values", func() bool { return len(paid()) > once/2 })
	_ = p.Process.Signal(syscall.SIGINT)
	p.Ends(130, "best point so far")
	// Only values that were under way when their ranks ended can be lost.
	r := launch(t, "resume", "--json", out).Result(0)
	if lost := len(paid()) - once; !slices.Equal(r.X, want.X) || r.Evaluations != want.Evaluations || lost > 2+3 {
		t.Errorf("%d values were paid for twice\n%s%s", lost, want.Text(), r.Text())
	}
	before := len(paid())
	launch(t, "resume", out).Ends(0)
	if len(paid()) != before {
		t.Error("a finished run was paid for again")
	}
}

func TestConstraintsThatAProgramPrints(t *testing.T) {
	t.Parallel()
	job, _ := withProgram(t, `awk '{ printf "%.17g %.17g\n", $1^2 + $2^2 + $3^2, 14 - $1 - 2*$2 - 3*$3 }' "$2"`, "")
	for _, constraints := range []string{"1", `["== 0"]`, `["c[1] <= 0", "x[1] >= 0"]`} {
		atTheBottom(t, launch(t, "--json", "-n", "3", "--set", "problem.constraints="+constraints, job).Result(0))
	}
	launch(t, job).Ends(1, "printed 2 numbers")
}
