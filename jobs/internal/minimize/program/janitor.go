package program

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
)

// A janitor cleans up after a rank that is killed. The kernel then kills the user's
// program, but not the processes that it has started, and its point file stays.
//
// The janitor is a shell in a session of its own, which outlives the rank. It reads
// the id of each program that starts, and an empty line when that has ended. Its
// input closes when the rank ends, however that comes.
//
// A program may have children before the rank has got to tell its id. So the janitor
// first reads a mark, which is in that program's environment and in no other's.
type janitor struct {
	dir   string // for the point files; empty if there are none
	shell *exec.Cmd
	input io.WriteCloser // nil if there is no shell
}

// janitorScript kills the program's process group, and then the rest of its session.
// In /proc/PID/stat, the session is the fourth field after the name.
const janitorScript = `trap "" HUP INT TERM
dir=$1 leader=
while read -r line; do leader=$line; done
case $leader in *=*)
	for marked in $(grep -lsF -e "$leader" /proc/[0-9]*/environ); do
		marked=${marked%/environ}
		kill -s KILL "${marked#/proc/}"
	done
	leader=
esac
if test -n "$leader"; then
	kill -s KILL -- "-$leader"
	for stat in /proc/[0-9]*/stat; do
		read -r line <"$stat" || continue
		set -- ${line##*) }
		test "$4" != "$leader" || kill -s KILL "${line%% *}"
	done
fi
test -z "$dir" || rm -rf -- "$dir"`

func newJanitor(pointFiles bool) (*janitor, error) {
	j := new(janitor)
	if pointFiles {
		dir, err := os.MkdirTemp("", "pincer-points-")
		if err != nil {
			return nil, fmt.Errorf("has no folder for its points (%w); make room there, or set TMPDIR", err)
		}
		j.dir = dir
	}
	j.shell = exec.Command("/bin/sh", "-c", janitorScript, "pincer-janitor", j.dir)
	j.shell.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	// Where there is no shell, programs run all the same.
	if input, err := j.shell.StdinPipe(); err == nil && j.shell.Start() == nil {
		j.input = input
	}
	return j, nil
}

func (j *janitor) starting(program *exec.Cmd) {
	mark := "PINCER_PROGRAM=" + rand.Text()
	program.Env = append(program.Env, mark)
	j.tell(mark + "\n")
}

func (j *janitor) started(program *exec.Cmd) { j.tell(fmt.Sprintln(program.Process.Pid)) }

// ended keeps the janitor from killing some later process with the same id.
func (j *janitor) ended() { j.tell("\n") }

func (j *janitor) tell(line string) {
	if j.input != nil {
		_, _ = io.WriteString(j.input, line) // someone may have killed it
	}
}

func (j *janitor) close() {
	if j.input != nil {
		_ = j.input.Close()
		_ = j.shell.Wait()
	}
	if j.dir != "" {
		_ = os.RemoveAll(j.dir) // in case the shell has not
	}
}
