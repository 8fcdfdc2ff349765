package session

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// join waits until all ranks are ready for the same job. The first time, it starts the clocks.
func (s *Session) join() error {
	if s.options.Stay == nil { // or else a launcher sees to it that all ranks come
		s.BeforeWaiting(s.stopBeforeMeeting())
	}
	err := s.meet()
	s.BeforeWaiting(nil)
	if err != nil {
		return err
	}
	s.log("all ranks are ready")
	if s.history == nil {
		if s.options.OwnHeap {
			s.deferCollection()
		}
		s.history = newHistory(s.world, s.job.Spec.Goal.Tolerance, s.options.Progress)
		s.before = s.world.Traffic()
		s.world.start()
	}
	return nil
}

// stopBeforeMeeting returns a check that fails soon after a signal. Ranks stop
// together only once they have met, and the signal may have ended one that is awaited.
func (s *Session) stopBeforeMeeting() func() error {
	const grace = 2 * time.Second // for ranks that are just starting
	deadline := comm.Forever
	return func() error {
		if s.Interrupted() {
			deadline = min(deadline, s.world.Now()+grace)
		}
		if s.world.Now() > deadline {
			return errors.New("stopped by a signal before all ranks had met")
		}
		return nil
	}
}

// A greeting is what rank 0 tells the others first.
type greeting struct {
	Version, Job string
	Saving       bool
	Every        time.Duration
	State        *checkpoint.State
}

// meet takes rank 0's greeting and loads the data. All ranks get the same fault, whichever has it.
func (s *Session) meet() error {
	own := greeting{
		Version: Version(),
		Job:     fmt.Sprintf("%x", sha256.Sum256([]byte(s.job.Spec.Document))),
		Saving:  s.options.Store != nil,
		Every:   s.options.CheckpointEvery,
	}
	var fault error
	if s.world.Rank() == 0 && own.Saving {
		own.State, fault = s.Output().Restore()
	}
	first := own
	if err := Broadcast(s.world, &first); err != nil {
		return err
	}
	s.saving = first.Saving
	s.checkpointEvery = first.Every
	s.resumed = s.resumable(first.State)
	if fault == nil {
		fault = own.mismatch(first, s.world.Rank())
	}

	var byPool map[string]int
	sharingCores := s.RanksOnHost()
	if s.options.FindNeighbours {
		// First, since a rank of another version might take no part in the count.
		err := Agree(s.world, fault)
		if err == nil {
			byPool, sharingCores, err = s.countNeighbours()
		}
		if err != nil {
			return err
		}
	}
	s.allowSpinning(sharingCores)
	if fault == nil && s.history == nil {
		fault = s.loadData(byPool)
	}
	return Agree(s.world, fault)
}

func (g greeting) mismatch(first greeting, rank int) error {
	switch {
	case g.Version != first.Version:
		return fmt.Errorf("rank %d runs version %s and rank 0 version %s; use one on all hosts", rank, g.Version, first.Version)
	case g.Job != first.Job:
		return fmt.Errorf("rank %d has another job than rank 0; give all ranks the same file and flags", rank)
	}
	return nil
}

// Agree gives all ranks the fault of the lowest rank that has one.
func Agree(c comm.Comm, fault error) error {
	var text []byte
	if fault != nil {
		text = []byte(fault.Error())
	}
	text, err := comm.First(c, text)
	if text != nil {
		return &spec.Fault{Message: string(text)}
	}
	return err
}

// Broadcast gives all ranks rank 0's value.
func Broadcast[T any](c comm.Comm, value *T) error {
	text, err := json.Marshal(value)
	if err == nil {
		text, err = comm.Broadcast(c, 0, text)
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}
