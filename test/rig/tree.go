package rig

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/pincer/pincer/test/need"
)

// Family returns a process and all its descendants, each after its children. It needs Linux.
func Family(t testing.TB, pid int) []int {
	t.Helper()
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	if stats == nil {
		need.Missing(t, "/proc")
	}
	children := map[int][]int{}
	for _, path := range stats {
		stat, _ := os.ReadFile(path) // it may have ended
		if fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]); len(fields) > 1 {
			child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			parent, _ := strconv.Atoi(string(fields[1]))
			children[parent] = append(children[parent], child)
		}
	}
	family := []int{pid}
	for i := 0; i < len(family); i++ {
		family = append(family, children[family[i]]...)
	}
	slices.Reverse(family)
	return family
}

// Worker returns the process that does the work of a command: the last with its command line.
func (p *Process) Worker() int {
	p.t.Helper()
	commandLine := func(pid int) string {
		line, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/cmdline"))
		return string(line)
	}
	family := Family(p.t, p.Process.Pid)
	own := commandLine(p.Process.Pid)
	return family[slices.IndexFunc(family, func(pid int) bool { return commandLine(pid) == own })]
}

// Terminate signals processes in their order, as Slurm does when a job's time is up.
func Terminate(pids ...int) {
	for _, signal := range []syscall.Signal{syscall.SIGCONT, syscall.SIGTERM} {
		for _, pid := range pids {
			_ = syscall.Kill(pid, signal) // it may have ended
		}
	}
}
