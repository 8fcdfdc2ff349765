package e2e

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

var verbose = regexp.MustCompile(`(?m)^.*\t(DEBUG|INFO)\t.*\n`)

// failsInOneLine expects exit code 1, and nothing on standard error but the verbose log and one line with the texts.
func failsInOneLine(t *testing.T, p *rig.Process, texts ...string) {
	t.Helper()
	p.Ends(1, texts...)
	if rest := verbose.ReplaceAllString(p.Err.String(), ""); strings.Count(rest, "\n") != 1 {
		t.Error(p)
	}
}

// bug is a file that the test adds to both commands. A goroutine panics at SIGUSR1,
// or at once in a process whose first argument is that of PANIC_IN.
const bug = `package main

import (
	"os"
	"os/signal"
	"syscall"
)

func init() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1)
	go func() {
		if os.Args[1] != os.Getenv("PANIC_IN") {
			<-signals
		}
		println(os.Args[len(os.Args)])
	}()
}
`

// buildWithBug returns the folder of such commands.
func buildWithBug(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	files := map[string]string{}
	for _, command := range []string{"launch", "rank"} {
		files[filepath.Join(need.Root(), "cmd", command, "bug.go")] = rig.Write(t, dir, "bug.go", bug)
	}
	overlay := rig.Write(t, dir, "overlay.json", string(must(json.Marshal(map[string]any{"Replace": files}))))
	if err := rig.Build(dir, "-overlay", overlay); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAPanicIsOneLine(t *testing.T) {
	t.Parallel()
	dir := buildWithBug(t)
	buggy := filepath.Join(dir, "launch")
	const cause = "bug.go:16 (panic: runtime error: index out of range"

	p := rig.Start(t, "PANIC_IN=serve-rank", buggy, "-v", "-n", "3", "--delay", "200ms", model)
	failsInOneLine(t, p, "rank ", cause)
	if len(p.Pids(-1)) != 3 {
		t.Error("a rank was started again", p)
	}
	rig.Start(t, "GOTRACEBACK=all", "PANIC_IN=serve-rank", buggy, "-n", "2", "--delay", "200ms", model).Ends(1,
		"goroutine ", "main.init")

	p = rig.Start(t, buggy, "-v", "-n", "2", "--delay", "200ms", model).Await(ready, 2)
	_ = syscall.Kill(p.Worker(), syscall.SIGUSR1)
	failsInOneLine(t, p, "launch has hit a bug", cause)
	p.LeavesNothing()

	words := rankCommand(serve(t, "-1", "").url, 0, 2, "-v", model)
	words[0] = filepath.Join(dir, "rank")
	p = rig.Start(t, words...).Await("connected", 1)
	_ = syscall.Kill(p.Worker(), syscall.SIGUSR1)
	failsInOneLine(t, p, "rank has hit a bug", cause)
}

func TestTheCommandKeepsItsDescriptors(t *testing.T) {
	t.Parallel()
	for _, script := range []string{`"$0" /dev/fd/3 3<"$1"`, `"$0" /dev/stdin <"$1"`} {
		rig.Start(t, "sh", "-c", script, rig.Launch()[0], model).Ends(0, "converged")
	}
}
