package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/pincer/pincer/jobs"
)

// A command prints a result as JSON; the peers print the fields that they have.
type command []string

// A measurement is the fastest run of a command.
type measurement struct {
	jobs.Result
	wall  float64 // seconds from start to exit
	bytes float64 // the peak memory of the largest process
}

// job runs an example with flags and overrides, the latter without --set.
func job(example string, settings ...string) command {
	return jobAt("jobs/examples/"+example+".toml", settings...)
}

func jobAt(path string, settings ...string) command {
	c := command{"bin/launch", "--json", path}
	for _, setting := range settings {
		if !strings.HasPrefix(setting, "-") {
			c = append(c, "--set")
		}
		c = append(c, setting)
	}
	return c
}

func points(counts ...int) string {
	return "grid.points=" + strings.ReplaceAll(fmt.Sprint(counts), " ", ",")
}

func (c command) run() (m measurement, err error) {
	// On Linux, a child's peak memory counts from its parent's, so that is set back.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	process, began := exec.Command(c[0], c[1:]...), time.Now()
	output, err := process.Output()
	m.wall = time.Since(began).Seconds()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed && len(output) == 0 {
		return m, fmt.Errorf("%s: %w\n%s", c, err, exit.Stderr)
	} else if err != nil && !failed {
		return m, err
	}
	m.bytes = float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "linux" {
		m.bytes *= 1024
	}
	if err = json.Unmarshal(output, &m.Result); err == nil && m.Kind == "enclose" && !m.Exists {
		err = fmt.Errorf("%s proves nothing: %s", c, m.Message)
	}
	return m, err
}

// race runs the commands in turn, several times, and returns the best of each.
func (b *bench) race(rounds int, commands ...command) []measurement {
	best := make([]measurement, len(commands))
	for round := range rounds {
		for i, c := range commands {
			if b.err != nil {
				return best
			}
			var m measurement
			if m, b.err = c.run(); round == 0 || m.SolveSeconds < best[i].SolveSeconds {
				best[i] = m
			}
		}
	}
	return best
}

// medians runs the commands in turn, an odd number of times, and returns the median of each.
//
// A virtual machine may give free memory back to its host within seconds, and then pays more
// for the pages than for the work. So each run follows one like it, which does not count.
func (b *bench) medians(rounds int, commands ...command) []measurement {
	all := make([][]measurement, len(commands))
	for range rounds {
		for i, c := range commands {
			b.race(1, c)
			all[i] = append(all[i], b.race(1, c)[0])
		}
	}
	medians := make([]measurement, len(commands))
	for i, runs := range all {
		slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.SolveSeconds, b.SolveSeconds) })
		medians[i] = runs[rounds/2]
	}
	return medians
}

func (m measurement) unknowns() float64 { return float64(m.Unknowns()) }

// write makes a file in the bench's folder, and returns its path.
func (b *bench) write(name, text string) string {
	b.err = errors.Join(b.err, os.WriteFile(b.dir+"/"+name, []byte(text), 0o644))
	return b.dir + "/" + name
}

// decode runs a command that prints JSON of its own.
func decode[T any](b *bench, c command) (answer T) {
	if b.err == nil {
		output, err := exec.Command(c[0], c[1:]...).Output()
		if b.err = json.Unmarshal(output, &answer); b.err != nil {
			b.err = fmt.Errorf("%s: %w", c, errors.Join(err, b.err))
		}
	}
	return answer
}

// cost is nanoseconds for each interior point.
func (m measurement) cost() float64 { return 1e9 * m.SolveSeconds / m.unknowns() }

func seconds(a, b measurement) string {
	return fmt.Sprintf("%.3g s and %.3g s", a.SolveSeconds, b.SolveSeconds)
}

// compile builds a peer with a shell command, in which $0 is the program to make.
// It returns "" if that fails, as it does where the peer is not installed.
func (b *bench) compile(name, script, packages string) string {
	program := b.dir + "/" + name
	if output, err := exec.Command("sh", "-c", script, program).CombinedOutput(); err != nil {
		first, _, _ := strings.Cut(string(output), "\n")
		b.skip(name, fmt.Sprintf("needs Debian's %s (%.80s)", packages, first))
		return ""
	}
	return program
}

// expect fails the bench if a comparison would not be fair.
func (b *bench) expect(holds bool, format string, args ...any) {
	if !holds && b.err == nil {
		b.err = fmt.Errorf(format, args...)
	}
}
