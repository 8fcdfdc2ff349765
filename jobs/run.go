package jobs

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/until"
)

// Options are what a run needs besides its job. All may be left out.
type Options struct {
	Store           Store         // where rank 0 saves; only its own counts
	CheckpointEvery time.Duration // 0 for never
	Bare            bool          // save the bounds alone
	Trace           bool          // put the history and the ranks' timelines in the result
	Started         time.Time     // when the whole run began
	Host            string        // what to call this rank's
	Neighbours      int           // the other ranks there
	Interrupted     func() bool   // whether to stop now, with what there is
	Progress        func(Progress)
	// Stay, if set, is given the result. The rank then stays until its link ends,
	// to do its part again should another be restarted before the result is safe.
	Stay func(*Result)
	Log  *zap.Logger
	// OwnProcess says that no other rank runs in this process.
	OwnProcess bool
	// FindNeighbours makes the ranks find out Neighbours. All must set it alike.
	FindNeighbours bool
}

// A task is the part of a job that its kind knows about.
type task interface {
	// memory returns about how many bytes all ranks need, or 0 if its data must be
	// read first, and the key to blame.
	memory(ranks int) (bytes float64, key string)
	// check looks for faults that only show in the data, before any rank starts.
	check() error
	// load reads what a rank needs.
	load(rank, size int) error
	solve(s *session) (ending, error)
}

// An ending is what a task has found. All ranks call its methods in this order.
type ending interface {
	// conclude fills in the result and the rank's own part of it.
	conclude(r *Result, own *Rank) error
	// save streams the task's files to rank 0, which alone has an output and a page.
	save(out *output, page *report.Page) error
}

// A session is one rank's run of a job.
type session struct {
	*Job
	*timeline
	Options
	ctx     context.Context
	saving  bool              // rank 0 has a store
	state   *checkpoint.State // to go on from, or nil
	history *history          // nil until all ranks have been ready once
	before  comm.Traffic      // at that moment
}

// Run is the program of every rank. All get the same status and bounds, and
// rank 0 the rest of the result. Whenever some rank is started again, all come
// back here and go on with what they have.
func Run(ctx context.Context, w *comm.World, j *Job, options Options) (*Result, error) {
	s := &session{ctx: ctx, Job: j, timeline: &timeline{World: w}, Options: options}
	if s.Started.IsZero() {
		s.Started = time.Now()
	}
	if s.Log == nil {
		s.Log = zap.NewNop()
	}
	for {
		result, err := s.attempt()
		if err == nil && s.Stay != nil {
			for s.Stay(result); err == nil; {
				err = w.Wait(comm.Forever)
			}
		}
		if !errors.Is(err, comm.ErrRejoined) {
			return result, j.locate(err)
		}
		s.Log.Info("a rank was started again")
		w.Rejoin()
	}
}

// Leave takes leave of the other ranks after Run. All learn of a fault in the job
// by themselves, but any other error is news to them.
//
// After a result, it returns only once rank 0 has called it. mpirun kills all
// as soon as one exits with a code other than 0, so rank 0 shows the result first.
func Leave(w *comm.World, err error) {
	if _, isFault := errors.AsType[*Fault](err); err != nil && !isFault {
		w.Abort(fmt.Sprintf("rank %d: %v", w.Rank(), err))
		return
	}
	// This rank has all that it needs, so it does not matter to it if these fail.
	if err == nil {
		_, _ = comm.Broadcast(w, 0, nil)
	}
	_ = w.Close()
}

func (s *session) attempt() (*Result, error) {
	if s.Stay == nil { // or else a launcher sees to it that all ranks come
		s.check = s.stopBeforeMeeting()
	}
	err := s.join()
	s.check = nil
	if err != nil {
		return nil, err
	}
	if s.Log.Info("all ranks are ready"); s.history == nil {
		s.history, s.before = newHistory(s, s.goal.Tolerance, s.Progress), s.Traffic()
		s.start()
	}
	end, err := s.task.solve(s)
	if err != nil {
		return nil, err
	}
	own := s.own()
	s.Log.Info("solved", zap.Float64("seconds", own.ComputeSeconds+own.WaitSeconds))
	r := s.Unfinished(s.Size(), Failed, "")
	if err := end.conclude(r, &own); err != nil {
		return nil, err
	}
	if err := s.gatherRanks(r, own); err != nil {
		return nil, err
	}
	r.History, r.Seconds = s.history.all(), time.Since(s.Started).Seconds()
	if s.saving {
		err = s.save(end, r)
	}
	if s.saving && err == nil {
		err = s.shareStatus(r)
	}
	if !s.Trace {
		r.dropTrace()
	}
	return r, err
}

// shareStatus holds the other ranks until rank 0 has saved, and tells them if that has failed.
func (s *session) shareStatus(r *Result) error {
	saved := struct {
		Status  Status
		Message string
	}{r.Status, r.Message}
	err := share(s, &saved)
	if saved.Status == Failed {
		r.Status, r.Message = saved.Status, saved.Message
	}
	return err
}

func (s *session) interrupted() bool { return s.Interrupted != nil && s.Interrupted() }

// stopBeforeMeeting returns a check that fails soon after a signal. Ranks stop
// together only once they have met, and the signal may have ended one that is awaited.
func (s *session) stopBeforeMeeting() func() error {
	const grace = 2 * time.Second // for ranks that are just starting
	deadline := comm.Forever
	return func() error {
		if s.interrupted() {
			deadline = min(deadline, s.Now()+grace)
		}
		if s.Now() > deadline {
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

// join waits until all ranks are ready for the same job.
func (s *session) join() error {
	mine := greeting{Version: Version(), Job: fmt.Sprintf("%x", sha256.Sum256([]byte(s.typedDocument))), Saving: s.Store != nil, Every: s.CheckpointEvery}
	var trouble error
	if s.Rank() == 0 && s.Store != nil {
		state, err := s.Store(Request{Op: opRestore})
		trouble = cmp.Or(err, json.Unmarshal(state, &mine.State))
	}
	first := mine
	if err := share(s, &first); err != nil {
		return err
	}
	if s.saving, s.CheckpointEvery, s.state = first.Saving, first.Every, first.State; s.state != nil && s.state.Bytes == 0 {
		s.state = nil
	}
	switch {
	case trouble != nil:
	case first.Version != mine.Version:
		trouble = fmt.Errorf("rank %d runs version %s and rank 0 version %s; use one on all hosts", s.Rank(), mine.Version, first.Version)
	case first.Job != mine.Job:
		trouble = fmt.Errorf("rank %d has another job than rank 0; give all ranks the same file and flags", s.Rank())
	}
	var byPool map[string]int
	if s.FindNeighbours {
		// First, since a rank of another version might take no part in the count.
		err := agree(s, trouble)
		if err == nil {
			byPool, err = s.countNeighbours()
		}
		if err != nil {
			return err
		}
	}
	if trouble == nil && s.history == nil {
		trouble = s.loadData(byPool)
	}
	return agree(s, trouble)
}

// agree gives all ranks the fault of the lowest rank that has one.
func agree(c comm.Comm, trouble error) error {
	var text []byte
	if trouble != nil {
		text = []byte(trouble.Error())
	}
	text, err := comm.First(c, text)
	if text != nil {
		return &Fault{Message: string(text)}
	}
	return err
}

// share gives all ranks rank 0's value.
func share[T any](c comm.Comm, value *T) error {
	text, err := json.Marshal(value)
	if err == nil {
		text, err = comm.Broadcast(c, 0, text)
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}

// plan returns the job's goal for this attempt.
func (s *session) plan() until.Goal {
	goal := s.goal
	goal.Interrupted, goal.Progress = s.Interrupted, s.history.add
	if goal.MaxTime > 0 {
		goal.MaxTime = max(goal.MaxTime-(s.Now()-s.history.began), 1)
	}
	return goal
}

// own returns what this rank has done since all were first ready.
func (s *session) own() Rank {
	elapsed, traffic := s.Now()-s.history.began, s.Traffic()
	waiting := traffic.Waiting - s.before.Waiting
	host, _ := os.Hostname() // it is only a label
	return Rank{
		Rank: s.Rank(), Host: cmp.Or(s.Host, host), ComputeSeconds: (elapsed - waiting).Seconds(), WaitSeconds: waiting.Seconds(),
		Messages: traffic.Messages - s.before.Messages, Bytes: traffic.Bytes - s.before.Bytes, Restarts: s.Restarts(s.Rank()),
		Timeline: s.spells(),
	}
}

func (s *session) gatherRanks(r *Result, own Rank) error {
	return comm.Gather(s, func(emit func([]byte) error) error {
		text, err := json.Marshal(own)
		if err != nil {
			return err
		}
		return emit(text)
	}, func(_ int, text []byte) error {
		var other Rank
		err := json.Unmarshal(text, &other)
		r.PerRank = append(r.PerRank, other)
		r.Iterations, r.SolveSeconds = max(r.Iterations, other.Iterations), max(r.SolveSeconds, other.ComputeSeconds+other.WaitSeconds)
		return err
	})
}

// output returns a fresh one on rank 0, and nil on the others.
func (s *session) output() *output {
	if s.Rank() > 0 {
		return nil
	}
	return &output{store: s.Store}
}

// save writes the folder. If that fails, the result says so and is still shown.
func (s *session) save(end ending, r *Result) error {
	out, page := s.output(), s.page(r)
	if err := end.save(out, page); err != nil || out == nil {
		return err
	}
	if !s.Bare {
		out.putPage(s.completed(page, r))
	}
	saved := *r
	saved.dropTrace()
	r.Seconds = time.Since(s.Started).Seconds()
	saved.Seconds = r.Seconds
	if out.put(resultFile, JSON(&saved)); out.finish(Request{Op: opCommit}) != nil {
		r.Status, r.Message = Failed, out.err.Error()
	}
	return nil
}
