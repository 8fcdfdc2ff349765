package e2e

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// eachPoint wraps the commands for one point, which find it in $point.
func eachPoint(body string, persistent bool) string {
	if persistent {
		return "while read point; do " + body + "\ndone"
	}
	return `read point <"$2"; ` + body
}

// awaitPids waits until the program has written so many process ids to the file pids.
func awaitPids(t *testing.T, p *rig.Process, dir string, count int) (pids []int) {
	t.Helper()
	rig.Eventually(t, p, "the program", func() bool {
		text, _ := os.ReadFile(filepath.Join(dir, "pids"))
		pids = nil
		for word := range strings.FieldsSeq(string(text)) {
			pids = append(pids, must(strconv.Atoi(word)))
		}
		return len(pids) >= count
	})
	return pids
}

func TestASchedulersSignalMakesNoPointBad(t *testing.T) {
	for _, c := range []struct {
		name, trap, at string
		persistent     bool
	}{
		{"it dies", "", "0 0.02 0", false},
		{"it dies while it is kept", "", "0 0.02 0", true},
		{"it exits", "trap 'exit 1' TERM;", "0 0.02 0", false},
		{"it exits at the start", "trap 'exit 1' TERM;", "0 0 0", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			hang := fmt.Sprintf(`if test "$point" = %q -a ! -e pids; then sleep 1000 >/dev/null 2>&1 & `+
				`echo $$ >pids; wait; fi; `, c.at)
			job, dir := withProgram(t, c.trap+eachPoint(hang+bowl, c.persistent), fmt.Sprint("persistent = ", c.persistent))
			out := filepath.Join(t.TempDir(), "out")
			p := launch(t, "--json", "-n", "2", "--out", out, job)
			program := awaitPids(t, p, dir, 1)[0]
			rest := rig.Family(t, p.Process.Pid)
			rig.Terminate(program)
			rig.Eventually(t, p, "the program's end", func() bool { return !rig.Alive(program) })
			rig.Terminate(rest...)
			p.Result(130)
			r := launch(t, "resume", "--json", out).Result(0)
			atTheBottom(t, r)
			if r.BadEvaluations != 0 {
				t.Error(r.Text())
			}
		})
	}
}

func TestOnlyAProgramThatIsTerminatedTwiceIsBad(t *testing.T) {
	t.Parallel()
	const script = `case "$point" in "0.02 0 0") mkdir once 2>/dev/null && kill $$;; ` +
		`"0 0.02 0") echo >>twice; kill $$;; esac; `
	job, dir := withProgram(t, eachPoint(script+bowl, false), "")
	out := filepath.Join(t.TempDir(), "out")
	for _, args := range [][]string{{"--out", out, job}, {"resume", out}} {
		r := launch(t, append(args, "--json")...).Result(0)
		if r.BadExample != "twice ended with signal: terminated" || rig.Read(t, dir, "twice") != "\n\n" {
			t.Error(r.Text())
		}
	}
	log := rig.Read(t, out, "evaluations.log")
	if _, err := os.Stat(filepath.Join(dir, "once")); err != nil || strings.Count(log, "ended with") != 1 {
		t.Error(err, log)
	}
}

func TestALoggedPointThatWasOnlyTerminatedIsTriedAgain(t *testing.T) {
	t.Parallel()
	job, _ := withProgram(t, eachPoint(bowl, false), "")
	out := filepath.Join(t.TempDir(), "out")
	launch(t, "--out", out, "--set", "solver.max_evaluations=1", job).Ends(4)
	line := fmt.Sprintf(`%x "ended with signal: terminated" | 0 0.02 0`, deal.KeyOf([]float64{0, 0.02, 0}))
	line = fmt.Sprintf("%08x %s\n", crc32.ChecksumIEEE([]byte(line)), line)
	rig.Write(t, out, "evaluations.log", rig.Read(t, out, "evaluations.log")+line)
	r := launch(t, "resume", "--json", out).Result(0)
	if r.BadEvaluations != 0 || strings.Count(rig.Read(t, out, "evaluations.log"), "| 0 0.02 0\n") != 2 {
		t.Error(r.Text())
	}
}

func TestAKilledRankLeavesNothingOfItsProgram(t *testing.T) {
	for _, persistent := range []bool{false, true} {
		t.Run(fmt.Sprint("persistent=", persistent), func(t *testing.T) {
			t.Parallel()
			// timeout moves to a process group of its own.
			script := "sleep 1000 & echo $! >>pids; " + need.Program(t, "timeout") +
				` 1000 sh -c 'echo $$ >>pids; exec sleep 1000' & wait`
			job, dir := withProgram(t, eachPoint(script, persistent), fmt.Sprint("persistent = ", persistent))
			for _, words := range [][]string{rig.Launch(job), rankCommand(serve(t, "-1", "").url, 0, 1, job)} {
				tmp := t.TempDir()
				rig.Write(t, dir, "pids", "")
				p := rig.Start(t, append([]string{"TMPDIR=" + tmp}, words...)...)
				pids := awaitPids(t, p, dir, 2)
				t.Cleanup(func() {
					for _, pid := range slices.DeleteFunc(pids, func(pid int) bool { return !t.Failed() || !rig.Alive(pid) }) {
						_ = syscall.Kill(pid, syscall.SIGKILL)
					}
				})
				_ = syscall.Kill(-p.Process.Pid, syscall.SIGKILL)
				rig.Eventually(t, p, "the program's children and files to go", func() bool {
					return !slices.ContainsFunc(pids, rig.Alive) && len(must(os.ReadDir(tmp))) == 0
				})
			}
		})
	}
}

func TestTheLastLineOfAProgramCounts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		output, constraints string
		warns               bool
	}{
		{`42\n7.5\n`, `[]`, false},
		{`1\n2\n3\n7.5\n\n`, `["x[1] <= 1"]`, false},
		{`42\n7.5\n`, `["x[1] <= 1"]`, true},
		{`42\r43\r7.5`, `[]`, false},
		{`42\n7.5 -1\n`, `["c[1] <= 0", "x[1] <= 1"]`, false},
		{`42\n7.5 -1\n`, `1`, false},
		{`7.5\n-1\n`, `1`, false},
		{`7.5\r\n-1\r\n\r\n-2\r\n`, `["<= 0", "<= 0"]`, false},
		{`7.5\n-1\n`, `["c[1] <= 0", "x[1] <= 1"]`, false},
		{`7.5\n-1\n-1\n`, `["c[1] <= 0", "x[1] <= 1"]`, true},
	} {
		job, _ := withProgram(t, "printf '"+c.output+"'", "constraints = "+c.constraints+"\n[solver]\nmax_evaluations = 1")
		p := launch(t, "--json", "-n", "2", job)
		if r := p.Result(4); r.Value != 7.5 || r.BadEvaluations != 0 || (len(r.Warnings) > 0) != c.warns {
			t.Error(c, p)
		}
	}
	job, _ := withProgram(t, `printf '42\n7.5\n-1\n'`, "constraints = 1")
	launch(t, job).Ends(1, "start point", "printed 1 numbers")
}

func TestAPersistentProgramMayPrintOnlyItsAnswers(t *testing.T) {
	t.Parallel()
	job, _ := withProgram(t, eachPoint(`printf '42\n%s\n' "$(`+bowl+`)"`, true), "persistent = true")
	launch(t, "-n", "2", job).Ends(1, "after its answer", "one line for each point")
}
