package jobs

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
)

// A World is the ranks of a job, as one of them sees it.
type World interface {
	comm.Comm
	Traffic() comm.Traffic
}

// Options are what a run needs besides its job. All may be left out.
type Options struct {
	Out         string      // the folder in which rank 0 saves the result; see Job.PrepareFolder
	Started     time.Time   // when the whole run began
	Interrupted func() bool // whether to stop now, with the bounds so far
	Progress    func(Progress)
	Log         *zap.Logger
}

// Run is the program of every rank. All get the same status and bounds, and
// rank 0 the rest of the result.
func Run(w World, j *Job, options Options) (*Result, error) {
	if options.Started.IsZero() {
		options.Started = time.Now()
	}
	if options.Log == nil {
		options.Log = zap.NewNop()
	}
	out, err := j.join(w, options.Out)
	if err != nil {
		return nil, err
	}
	options.Log.Info("all ranks are ready")
	history := newHistory(w, j, options.Progress)
	outcome, own, err := j.solve(w, options, history)
	if err != nil {
		return nil, j.locate(err)
	}
	options.Log.Info("solved", zap.Int("iterations", own.Iterations), zap.Float64("seconds", own.ComputeSeconds+own.WaitSeconds))
	result, err := j.conclude(w, outcome, own)
	if err != nil {
		return nil, j.locate(err)
	}
	finish := func() { result.Seconds = time.Since(options.Started).Seconds() }
	if finish(); out != "" {
		err = j.save(w, out, outcome.Bounds, result, history, finish)
	}
	return result, err
}

// join waits until all ranks are ready for the same job, and returns rank 0's folder.
func (j *Job) join(w World, out string) (string, error) {
	sum := sha256.Sum256(fmt.Append(nil, w.Size(), j.root.Document()))
	first, err := comm.Broadcast(w, 0, append(sum[:], out...))
	if err != nil {
		return "", err
	}
	var trouble error
	if !bytes.HasPrefix(first, sum[:]) {
		trouble = &Fault{Message: fmt.Sprintf("rank %d has another job or size than rank 0; give all ranks the same file and flags", w.Rank())}
	} else if trouble = j.checkMemory(1/float64(w.Size()), 1); trouble == nil {
		trouble = j.locate(j.loadFields(enclose.Layers(j.system, w.Rank(), w.Size())))
	}
	var text []byte
	if trouble != nil {
		text = []byte(trouble.Error())
	}
	if text, err = comm.First(w, text); text != nil {
		return "", &Fault{Message: string(text)}
	}
	return string(first[min(len(sum), len(first)):]), err
}

func (j *Job) solve(w World, options Options, history *history) (grid.Outcome, Rank, error) {
	settings := j.settings
	settings.Interrupted, settings.Progress = options.Interrupted, history.add
	began, before := w.Now(), w.Traffic()
	outcome, err := enclose.Solve(w, j.system, &settings)
	elapsed, after := w.Now()-began, w.Traffic()
	host, _ := os.Hostname() // it is only a label
	own := Rank{
		Rank: w.Rank(), Host: host, Layers: settings.Share(j.system, w.Rank(), w.Size()).Len(), Iterations: outcome.Iterations,
		ComputeSeconds: (elapsed - after.Waiting + before.Waiting).Seconds(), WaitSeconds: (after.Waiting - before.Waiting).Seconds(),
		Messages: after.Messages - before.Messages, Bytes: after.Bytes - before.Bytes,
	}
	return outcome, own, err
}

// conclude sums up the bounds, and gathers what the ranks did.
func (j *Job) conclude(w World, outcome grid.Outcome, own Rank) (*Result, error) {
	var summary enclose.Summary
	if outcome.Bounds != nil {
		var err error
		if summary, err = enclose.Summarise(w, j.system, outcome.Bounds, j.probes); err != nil {
			return nil, err
		}
	}
	status, message := j.verdict(outcome, summary)
	r := j.Unfinished(w.Size(), status, message)
	if outcome.Bounds != nil {
		r.Exists, r.Unique, r.MaxWidth = outcome.Exists, outcome.Unique, Number(summary.Width)
		r.Minimum, r.Maximum, r.Mean = boundsOf(summary.Minimum), boundsOf(summary.Maximum), boundsOf(summary.Mean)
		for i, p := range j.probes {
			r.Probes = append(r.Probes, Probe{p[:j.system.Dim], *boundsOf(summary.Probes[i])})
		}
	}
	return r, comm.Gather(w, func(emit func([]byte) error) error {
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
