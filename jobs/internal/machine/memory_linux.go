package machine

import (
	"cmp"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

const kib = 1 << 10

// Limits returns the limits that bound this process: first the host's, then those of its
// control groups and its own resource limits.
func Limits() []Limit {
	// Containers on one host have their own names, but the same boot id.
	name, _ := os.Hostname()
	host := cmp.Or(strings.TrimSpace(read("/proc/sys/kernel/random/boot_id")), name)
	limits := []Limit{{Available: math.Inf(1), Pool: "host " + host}}
	if available, ok := field(read("/proc/meminfo"), "MemAvailable:"); ok {
		limits[0].Available = available * kib
	}
	for _, group := range ownGroups() {
		limits = append(limits, group.limits(host)...)
	}
	return append(limits, resourceLimits()...)
}

// resourceLimits count address space, of which the Go runtime reserves over a gigabyte at its start.
func resourceLimits() (limits []Limit) {
	// The runtime reserves its heap in arenas of this size, so the last may be mostly unused.
	const arena = 64 << 20
	for _, r := range []struct {
		resource   int
		used, name string
	}{
		{unix.RLIMIT_AS, "VmSize:", "ulimit -v"},
		{unix.RLIMIT_DATA, "VmData:", "ulimit -d"},
	} {
		var limit unix.Rlimit
		if unix.Getrlimit(r.resource, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
			continue
		}
		used, _ := field(read("/proc/self/status"), r.used)
		available := float64(limit.Cur) - used*kib
		if r.resource == unix.RLIMIT_AS {
			available = max(available-arena, min(available, arena))
		}
		limits = append(limits, Limit{Available: max(available, 0), Name: r.name})
	}
	return limits
}

// OOMKills returns how many processes the kernel has killed for want of memory: in
// this process's control group if that keeps a count, or else on the host.
func OOMKills() int64 {
	for _, group := range ownGroups() {
		if count, ok := field(read(group.dir+"/"+group.events), "oom_kill"); ok {
			return int64(count)
		}
	}
	count, _ := field(read("/proc/vmstat"), "oom_kill")
	return int64(count)
}

// read returns "" for a file that is not there, which sets no limit.
func read(path string) string {
	text, _ := os.ReadFile(path)
	return string(text)
}

// field returns the number after the key that starts some line.
func field(text, key string) (number float64, ok bool) {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == key {
			number, err := strconv.ParseFloat(words[1], 64)
			return number, err == nil
		}
	}
	return 0, false
}
