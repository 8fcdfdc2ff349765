package child

import "os/exec"

// StartShielded is Start, apart, for a process that must outlive SIGINT and SIGTERM.
// A scheduler sends them to all processes of a job, whatever their session, and
// this process needs the other to save its work.
//
// The signals are ignored, which ssh respects and passes on to the ssh of a
// ProxyJump. On Linux they are also blocked, since the client of a ControlMaster
// installs its handlers regardless.
func StartShielded(command *exec.Cmd) error {
	if command.Err != nil {
		return command.Err
	}
	path, err := exec.LookPath(command.Path)
	if err != nil {
		return err
	}
	command.Path = "/bin/sh"
	command.Args = append([]string{"sh", "-c", `trap "" INT TERM; exec "$0" "$@"`, path}, command.Args[1:]...)
	return startBlocked(command)
}
