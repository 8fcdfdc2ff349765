package machine

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// A controller names the files of the memory controller in one version of cgroups.
type controller struct {
	limit, events string
	// held are the entries of memory.stat that count what the kernel cannot drop, as it can the page cache.
	held [2]string
}

var (
	version1 = controller{"memory.limit_in_bytes", "memory.oom_control", [2]string{"total_rss", "total_shmem"}}
	version2 = controller{"memory.max", "memory.events", [2]string{"anon", "shmem"}}
)

// A group is a control group, in a hierarchy that is mounted at top.
type group struct {
	controller
	top, dir string
}

var ownGroups = sync.OnceValue(func() []group {
	return findGroups(read("/proc/self/cgroup"), read("/proc/self/mountinfo"))
})

// findGroups finds a process's groups in the file system. A container often has only
// its own part of a hierarchy mounted, while its membership names the whole path.
func findGroups(membership, mounts string) (groups []group) {
	// The name of the process's group, by the type of the file system.
	names := map[string]string{}
	for line := range strings.Lines(membership) {
		// ID:CONTROLLERS:NAME, as in 4:memory:/slurm/uid_1000/job_7/step_0
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(parts) < 3:
		case parts[1] == "":
			names["cgroup2"] = parts[2]
		case listsMemory(parts[1]):
			names["cgroup"] = parts[2]
		}
	}
	for line := range strings.Lines(mounts) {
		// ID PARENT DEVICE ROOT MOUNT-POINT OPTIONS... - TYPE SOURCE OPTIONS
		before, after, _ := strings.Cut(line, " - ")
		mount, system := strings.Fields(before), strings.Fields(after)
		if len(mount) < 5 || len(system) < 3 || names[system[0]] == "" {
			continue
		}
		g := group{controller: version2, top: mount[4], dir: mount[4]}
		if system[0] == "cgroup" {
			if !listsMemory(system[2]) {
				continue
			}
			g.controller = version1
		}
		root := strings.TrimSuffix(mount[3], "/") + "/"
		if below, ok := strings.CutPrefix(names[system[0]]+"/", root); ok {
			g.dir = path.Join(g.top, path.Clean("/"+below))
		}
		groups = append(groups, g)
	}
	return groups
}

func listsMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

// limits returns the limits of the group and of all above it. Slurm limits the job, and
// puts the process two levels below, in a group for its step and its task.
func (g group) limits(host string) (limits []Limit) {
	const none = 1 << 62 // version 1 writes a number above this, and version 2 "max"
	for dir := g.dir; ; dir = path.Dir(dir) {
		bytes, err := strconv.ParseFloat(strings.TrimSpace(read(path.Join(dir, g.limit))), 64)
		var file unix.Stat_t
		if err == nil && bytes < none && unix.Stat(dir, &file) == nil {
			stat := read(path.Join(dir, "memory.stat"))
			for _, key := range g.held {
				held, _ := field(stat, key)
				bytes -= held
			}
			// Unlike its path, a group's inode is the same in all containers.
			pool := fmt.Sprint("cgroup ", host, " ", file.Ino)
			limits = append(limits, Limit{Available: max(bytes, 0), Pool: pool, Name: "the limit of the cgroup " + dir})
		}
		if dir == g.top || dir == "/" {
			return limits
		}
	}
}
