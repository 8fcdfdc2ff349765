package child

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
)

// killSession kills the members of a session that have left its leader's process
// group, as those under timeout(1) or mpirun do.
func killSession(session int) {
	entries, _ := os.ReadDir("/proc") // without it, only the group is killed
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// PID (NAME) STATE PARENT GROUP SESSION ...; the name may hold any character.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
		if len(fields) > 3 && string(fields[3]) == strconv.Itoa(session) {
			_ = syscall.Kill(pid, syscall.SIGKILL) // it may just have ended
		}
	}
}
