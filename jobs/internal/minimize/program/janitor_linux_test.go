package program

import (
	"errors"
	"os/exec"
	"syscall"
	"testing"
)

// Closing the janitor's input is what the death of the rank does.
func TestAProgramWhoseIdWasNeverToldIsKilled(t *testing.T) {
	j, err := newJanitor(false)
	if err != nil {
		t.Fatal(err)
	}
	start := func() *exec.Cmd {
		program := exec.CommandContext(t.Context(), "sh", "-c", "echo; read line")
		j.starting(program)
		_, inputErr := program.StdinPipe()
		output, outputErr := program.StdoutPipe()
		if err := errors.Join(inputErr, outputErr, program.Start()); err != nil {
			t.Fatal(err)
		}
		_, _ = output.Read(make([]byte, 1)) // so that it has its environment
		return program
	}
	earlier, latest := start(), start()
	j.close()
	if err := latest.Wait(); err == nil || err.Error() != "signal: killed" {
		t.Errorf("the latest program has ended with %v", err)
	}
	if err := earlier.Process.Signal(syscall.SIGTERM); err != nil || !terminated(earlier.Wait()) {
		t.Errorf("an earlier one has ended with %v", earlier.ProcessState)
	}
}
