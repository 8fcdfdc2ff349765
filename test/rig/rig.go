package rig

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

// Bin is the folder of the commands, once Main has built them.
var Bin string

// Build builds the commands into a folder, with the race detector if the tests have it.
func Build(dir string, flags ...string) error {
	info, _ := debug.ReadBuildInfo()
	race := slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", fmt.Sprint("-race=", race), "-o", dir}
	build := exec.Command("go", slices.Concat(args, flags, []string{"./cmd/..."})...)
	build.Dir, build.Stderr = need.Root(), os.Stderr
	return build.Run()
}

// Main builds the commands and runs the tests.
func Main(m *testing.M) {
	var err error
	if Bin, err = os.MkdirTemp("", "pincer-bin"); err == nil {
		err = Build(Bin)
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(Bin)
	os.Exit(code)
}

// Example returns the path of an example's job file.
func Example(name string) string { return filepath.Join(need.Root(), "jobs", "examples", name+".toml") }

// Launch returns the words of a call of launch.
func Launch(args ...string) []string { return append([]string{filepath.Join(Bin, "launch")}, args...) }

// Write makes a file, and returns its path.
func Write(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns a file's content.
func Read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// A Process is a command that has been started.
type Process struct {
	*exec.Cmd
	Out, Err Text
	t        testing.TB
	done     chan struct{}
}

// Text is output that may be read while it grows.
type Text struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (x *Text) Write(data []byte) (int, error) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	return x.text.Write(data)
}

func (x *Text) String() string {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	return x.text.String()
}

// Start starts a command in a process group of its own. Words such as NAME=VALUE
// may come first. It is killed at the end of the test.
func Start(t testing.TB, words ...string) *Process {
	t.Helper()
	first := slices.IndexFunc(words, func(word string) bool { return !regexp.MustCompile(`^\w+=`).MatchString(word) })
	words = withTransport(words)
	p := &Process{Cmd: exec.Command(words[first], words[first+1:]...), t: t, done: make(chan struct{})}
	p.Env = slices.Concat(os.Environ(), []string{"GORACE=atexit_sleep_ms=0"}, words[:first])
	p.Stdout, p.Stderr = &p.Out, &p.Err
	p.SysProcAttr, p.WaitDelay = &syscall.SysProcAttr{Setpgid: true}, time.Second
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // Code reports it
		close(p.done)
	}()
	t.Cleanup(func() {
		p.Stop()
		if strings.Contains(p.Err.String(), "DATA RACE") {
			t.Error(p)
		}
	})
	return p
}

// Stop kills the process and waits for it.
func (p *Process) Stop() {
	_ = p.Process.Kill() // it may have ended
	<-p.done
}

// Running reports whether the process has not ended.
func (p *Process) Running() bool {
	select {
	case <-p.done:
		return false
	default:
		return true
	}
}

func (p *Process) String() string {
	return fmt.Sprintf("%q\n%.6000s\n%.6000s", p.Args, p.Out.String(), p.Err.String())
}

// Eventually waits for a condition. Its limit only turns a hang into a failure.
func Eventually(t testing.TB, about fmt.Stringer, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > 150*time.Second {
			t.Fatalf("waited in vain for %s\n%v", what, about)
		}
	}
}

// Code waits for the process to end, and returns its exit code.
func (p *Process) Code() int {
	p.t.Helper()
	Eventually(p.t, p, "the end", func() bool { return !p.Running() })
	return p.ProcessState.ExitCode()
}

// Ends expects an exit code, and each of the texts somewhere in the output.
func (p *Process) Ends(code int, texts ...string) *Process {
	p.t.Helper()
	if p.Code() != code {
		p.t.Fatalf("exit code %d instead of %d\n%v", p.Code(), code, p)
	}
	for _, text := range texts {
		if !strings.Contains(p.Out.String()+p.Err.String(), text) {
			p.t.Errorf("%q is missing from\n%v", text, p)
		}
	}
	return p
}

// Result expects an exit code, and that standard output is one result.
func (p *Process) Result(code int) *jobs.Result {
	p.t.Helper()
	r := new(jobs.Result)
	if err := json.Unmarshal([]byte(p.Ends(code).Out.String()), r); err != nil {
		p.t.Fatalf("%v\n%v", err, p)
	}
	return r
}

// Await waits until a text has come so often on standard error.
func (p *Process) Await(text string, count int) *Process {
	p.t.Helper()
	Eventually(p.t, p, text, func() bool { return !p.Running() || strings.Count(p.Err.String(), text) >= count })
	if strings.Count(p.Err.String(), text) < count {
		p.t.Fatalf("it ended before %q\n%v", text, p)
	}
	return p
}

var started = regexp.MustCompile(`"rank": (\d+), "pid": (\d+)`)

// Pids returns the processes that a verbose launcher has started as a rank, or with -1 as any.
func (p *Process) Pids(rank int) (pids []int) {
	for _, match := range started.FindAllStringSubmatch(p.Err.String(), -1) {
		pid, _ := strconv.Atoi(match[2])
		if rank < 0 || match[1] == strconv.Itoa(rank) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// Signal sends a signal to the latest process of a rank, if that is alive, and returns its id.
func (p *Process) Signal(rank int, signal syscall.Signal) (pid int, sent bool) {
	p.t.Helper()
	Eventually(p.t, p, "a rank", func() bool { return p.Pids(rank) != nil || !p.Running() })
	if pids := p.Pids(rank); pids != nil {
		pid = pids[len(pids)-1]
	}
	return pid, Alive(pid) && syscall.Kill(pid, signal) == nil
}

// Alive reports whether a process exists and is no zombie.
func Alive(pid int) bool {
	if stat, err := os.ReadFile(fmt.Sprint("/proc/", pid, "/stat")); err == nil {
		return !bytes.Contains(stat, []byte(") Z "))
	}
	return pid > 0 && syscall.Kill(pid, 0) == nil
}

// LeavesNothing expects that all ranks end.
func (p *Process) LeavesNothing() {
	p.t.Helper()
	Eventually(p.t, p, "all ranks to end", func() bool { return !slices.ContainsFunc(p.Pids(-1), Alive) })
}

// Model30 is the model problem's solution at the centre of 30² points.
const Model30 = "0.8734454680354119526542"

// Holds expects a proof that the first probe holds a value, and returns the restarts.
func Holds(t testing.TB, r *jobs.Result, value string) (restarts int) {
	t.Helper()
	if !r.Exists || !oracle.Between(float64(r.Probes[0].Lower), oracle.Decimal(value), float64(r.Probes[0].Upper)) {
		t.Fatalf("%s is not proved to be in\n%s", value, r.Text())
	}
	for _, rank := range r.PerRank {
		restarts += rank.Restarts
	}
	return restarts
}
