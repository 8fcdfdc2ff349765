package session

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"time"

	"go.uber.org/zap"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/result"
)

// Run is the program of every rank. Whenever some rank is started again, all come
// back here and go on with what they have.
func Run(ctx context.Context, w *comm.World, job Job, options Options) (*result.Result, error) {
	if options.Started.IsZero() {
		options.Started = time.Now()
	}
	if options.Log == nil {
		options.Log = zap.NewNop()
	}
	s := &Session{ctx: ctx, job: job, world: &timeline{World: w}, options: options}
	for {
		r, err := s.attempt()
		if err == nil && options.Stay != nil {
			options.Stay(r)
			for err == nil {
				err = w.Wait(comm.Forever)
			}
		}
		if !errors.Is(err, comm.ErrRejoined) {
			return r, job.Spec.Locate(err)
		}
		s.log("a rank was started again")
		w.Rejoin()
	}
}

func (s *Session) attempt() (*result.Result, error) {
	if err := s.join(); err != nil {
		return nil, err
	}
	end, err := s.job.Task.Solve(s)
	if err != nil {
		return nil, err
	}
	r, err := s.conclude(end)
	if err != nil {
		return nil, err
	}
	if s.saving {
		err = s.save(end, r)
	}
	if !s.options.Trace {
		result.DropTrace(r)
	}
	return r, err
}

func (s *Session) conclude(end Ending) (*result.Result, error) {
	own := s.own()
	s.log("solved", zap.Float64("seconds", own.ComputeSeconds+own.WaitSeconds))
	r := s.job.NewResult(s.world.Size(), result.Failed, "")
	if err := end.Conclude(r, &own); err != nil {
		return nil, err
	}
	if err := s.gatherRanks(r, own); err != nil {
		return nil, err
	}
	transport, err := s.nameTransport()
	if err != nil {
		return nil, err
	}
	r.Transport = transport
	r.History = s.history.all()
	r.Seconds = time.Since(s.options.Started).Seconds()
	return r, nil
}

// own returns what this rank has done since all were first ready.
func (s *Session) own() result.Rank {
	elapsed, traffic := s.history.elapsed(), s.world.Traffic()
	waiting := traffic.Waiting - s.before.Waiting
	host, _ := os.Hostname() // it is only a label
	return result.Rank{
		Rank:           s.world.Rank(),
		Host:           cmp.Or(s.options.Host, host),
		ComputeSeconds: (elapsed - waiting).Seconds(),
		WaitSeconds:    waiting.Seconds(),
		Messages:       traffic.Messages - s.before.Messages,
		Bytes:          traffic.Bytes - s.before.Bytes,
		Restarts:       s.world.Restarts(s.world.Rank()),
		Timeline:       s.world.spells(),
	}
}

func (s *Session) gatherRanks(r *result.Result, own result.Rank) error {
	send := func(emit func([]byte) error) error {
		text, err := json.Marshal(own)
		if err != nil {
			return err
		}
		return emit(text)
	}
	return comm.Gather(s.world, send, func(_ int, text []byte) error {
		var other result.Rank
		err := json.Unmarshal(text, &other)
		r.PerRank = append(r.PerRank, other)
		r.Iterations = max(r.Iterations, other.Iterations)
		r.SolveSeconds = max(r.SolveSeconds, other.ComputeSeconds+other.WaitSeconds)
		return err
	})
}
