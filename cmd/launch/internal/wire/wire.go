package wire

import (
	"encoding/gob"
	"io"
	"sync"
	"time"

	"github.com/pincer/pincer/cmd/internal/crash"
	"github.com/pincer/pincer/comm/natslink"
	"github.com/pincer/pincer/comm/stack"
	"github.com/pincer/pincer/jobs"
)

// The arguments with which launch starts itself.
const (
	AsAgent = "serve-host"
	AsRank  = "serve-rank"
)

// An Order is for one incarnation of a rank: each process that is started as a rank gets a new
// number, so that it is never taken for one that it replaces. An empty order is a heartbeat.
type Order struct {
	Incarnation int
	Start       *Start
	Interrupt   bool
	Reply       *Reply
	Directory   *natslink.Directory // after ranks have moved
}

// Start is all that a rank needs to know.
type Start struct {
	stack.Config
	Source          jobs.Source
	Kernel, Host    string
	Neighbours      int
	Elapsed         time.Duration // since the launcher began
	CheckpointEvery time.Duration
	Pulse           Pulse

	Verbose, Progress, Saving, Bare, Trace bool
	Stacks                                 bool // show the runtime's report on a crash
	ReportRoute                            bool // the ranks may be on different servers
}

// A Reply answers a request to the store.
type Reply struct {
	Data  []byte
	Error string
}

// A Report is from one incarnation of a rank. An empty one is a heartbeat.
type Report struct {
	Incarnation int
	Progress    *jobs.Progress
	Route       *natslink.Route
	Detour      *natslink.Detour
	Request     *jobs.Request
	Result      []byte // in JSON
	Failure     *Failure
	End         *End // from the agent
}

// A Failure is an error that a rank could explain, and that ends the job.
type Failure struct {
	Text    string
	IsFault bool // in the user's input
}

// An End says how a rank's process has ended.
type End struct {
	How string
	crash.End
}

// RanksPerServerThread is how many ranks with a core each one thread of a NATS server is to serve.
const RanksPerServerThread = 4

// Terms say how a remote agent is to work.
type Terms struct {
	Pulse Pulse
	Serve bool // run a NATS server for the host
}

// StagedFiles lists the job's files, and is the first thing that a remote agent is sent.
// Each file then follows in pieces, of which the last is empty.
type StagedFiles struct {
	Terms
	Names []string
	Modes []uint32
}

// A Hello is a remote agent's first message, once it has stored the staged files.
type Hello struct {
	Launcher string // its address, as the host sees it; "" if it cannot tell
	Folder   string
	Files    map[string]string // where it has put them
	// Server is the host's own, as other hosts reach it. Without one it has no URL, and there may be a reason.
	Server        natslink.Config
	ServerFailure string
}

// A Pulse is how long the other end may be silent.
type Pulse time.Duration

// Beats is how many heartbeats fit into a pulse. A listener measures silence by counting its
// own beats, not by the clock, so suspending all processes together makes none seem dead.
const Beats = 10

// Ticker returns a ticker for the heartbeats.
func (p Pulse) Ticker() *time.Ticker { return time.NewTicker(time.Duration(p) / Beats) }

// A Sender sends values without ever making its caller wait for the other end.
type Sender[T Order | Report] struct {
	mutex  sync.Mutex
	queue  []T
	closed bool
	wake   chan struct{}
	done   chan struct{}
}

// NewSender returns a sender, which closes the pipe when it is done.
func NewSender[T Order | Report](encoder *gob.Encoder, pipe io.Closer) *Sender[T] {
	s := &Sender[T]{wake: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		for closed := false; !closed; {
			<-s.wake
			s.mutex.Lock()
			values := s.queue
			s.queue, closed = nil, s.closed
			s.mutex.Unlock()
			for _, value := range values {
				_ = encoder.Encode(value) // whoever reads from the other end notices its loss
			}
		}
		_ = pipe.Close()
		close(s.done)
	}()
	return s
}

func (s *Sender[T]) change(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Send queues a value.
func (s *Sender[T]) Send(value T) { s.change(func() { s.queue = append(s.queue, value) }) }

// Close returns a channel that is closed once all is sent.
func (s *Sender[T]) Close() <-chan struct{} {
	s.change(func() { s.closed = true })
	return s.done
}

// Receive passes on values until the pipe ends.
func Receive[T Order | Report](decoder *gob.Decoder, take func(T)) {
	for {
		var value T
		if decoder.Decode(&value) != nil {
			return
		}
		take(value)
	}
}
