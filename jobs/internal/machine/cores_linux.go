package machine

import (
	"fmt"
	"path"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Cores returns how many processors this process may keep busy, and a text that is
// the same in the processes of its host that are bound to the same ones.
func Cores() (count int, binding string) {
	var set unix.CPUSet
	_ = unix.SchedGetaffinity(0, &set) // if it fails, all processes count as bound alike
	count = runtime.NumCPU()
	for _, group := range ownGroups() {
		count = min(count, group.cores())
	}
	return count, fmt.Sprintf("%x", set)
}

// cores returns the whole processors that the quotas of the group, and of all above it, allow.
// It knows only those of version 2, in which one hierarchy has all controllers.
func (g group) cores() int {
	least := runtime.NumCPU()
	for dir := g.dir; ; dir = path.Dir(dir) {
		// QUOTA PERIOD, as in 150000 100000, or max 100000
		quotaText, periodText, _ := strings.Cut(strings.TrimSpace(read(path.Join(dir, "cpu.max"))), " ")
		quota, quotaErr := strconv.Atoi(quotaText)
		period, periodErr := strconv.Atoi(periodText)
		if quotaErr == nil && periodErr == nil && period > 0 {
			least = min(least, quota/period)
		}
		if dir == g.top || dir == "/" {
			return least
		}
	}
}
