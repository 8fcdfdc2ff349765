package machine

import (
	"math"
	"os"
	"path"
	"regexp"
	"strconv"
)

// Memory returns the bytes that are available, within the limits of the
// process's control groups. It is +Inf if they cannot be found out.
func Memory() float64 {
	least := 1024 * numberIn("/proc/meminfo", `MemAvailable:\s*(\d+)`)
	least = min(least, numberIn("/sys/fs/cgroup/memory/memory.limit_in_bytes", `^(\d+)`))
	for group := path.Clean("/" + textIn("/proc/self/cgroup", `(?m)^0::(.*)`)); ; group = path.Dir(group) {
		least = min(least, numberIn(path.Join("/sys/fs/cgroup", group, "memory.max"), `^(\d+)`))
		if group == "/" {
			return least
		}
	}
}

func textIn(file, pattern string) string {
	text, _ := os.ReadFile(file) // a file that is not there sets no limit
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

func numberIn(file, pattern string) float64 {
	if number, err := strconv.ParseFloat(textIn(file, pattern), 64); err == nil {
		return number
	}
	return math.Inf(1)
}
