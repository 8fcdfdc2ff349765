// Package fleet starts the rank processes of a job and watches them.
//
// A rank gets its orders on standard input, where no other user can see the
// server's token, and reports on standard output. The launcher keeps the input
// open as a lifeline: however it dies, the pipe closes, and the rank ends.
package fleet

import (
	"time"

	"github.com/pincer/pincer/cmd/internal/member"
	"github.com/pincer/pincer/jobs"
)

// Subcommand is the argument with which launch starts itself as a rank.
const Subcommand = "serve-rank"

// Orders are the first JSON value on a rank's input. Any further value asks it
// to stop with the bounds so far.
type Orders struct {
	member.Seat
	Source            jobs.Source
	Out, Kernel       string
	Verbose, Progress bool
	Started           time.Time
}

// A report is one JSON value on a rank's output.
type report struct {
	Progress *jobs.Progress `json:",omitempty"`
	Result   *jobs.Result   `json:",omitempty"`
	Error    string         `json:",omitempty"`
}
