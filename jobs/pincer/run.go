package pincer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs"
	"github.com/pincer/pincer/jobs/internal/session"
)

// The errors of a call wrap these, with the reason and what to try.
var (
	ErrBadInput     = errors.New("bad input")
	ErrNoSolution   = errors.New("no solution")   // proved: the start box holds none
	ErrStoppedShort = errors.New("stopped short") // it has stalled, reached a limit or proved nothing
)

// run runs a job. It returns a result whenever there is one.
func (s *settings) run(ctx context.Context, source jobs.Source) (result *jobs.Result, arrays *jobs.Arrays, err error) {
	source.Overrides, arrays = slices.Concat(source.Overrides, s.overrides), jobs.NewArrays()
	if s.constraints != nil && source.Function == nil {
		return nil, nil, fmt.Errorf("%w: only Minimize takes SubjectTo", ErrBadInput)
	} else if ctx.Err() != nil && s.world == nil { // in a world the call goes on, so that the other ranks stop too
		return nil, nil, ctx.Err()
	}
	err = s.onRanks(ctx, func(w *comm.World, transport session.Transport, reports bool) error {
		job, err := jobs.Parse(source)
		if err != nil {
			return err
		}
		r, err := jobs.Run(ctx, w, job, jobs.Options{
			Store: arrays.Do, Bare: true, Interrupted: func() bool { return ctx.Err() != nil },
			Neighbours: s.ranks - 1, OwnProcess: s.world != nil, FindNeighbours: s.world != nil, Transport: transport,
		})
		if reports {
			result = r
		}
		if r != nil && s.world != nil {
			s.world.transport = r.Transport
		}
		return err
	})
	switch {
	case err != nil && jobs.ExitCode(err) == jobs.BadInput:
		return nil, nil, fmt.Errorf("%w: %w", ErrBadInput, err)
	case err != nil && ctx.Err() != nil && !errors.Is(err, ctx.Err()):
		return nil, nil, fmt.Errorf("%w: %w", ctx.Err(), err)
	case err != nil:
		return nil, nil, err
	case result.Status == jobs.Interrupted && ctx.Err() != nil:
		err = ctx.Err()
	case result.Status == jobs.NoSolution:
		err = fmt.Errorf("%w: %s", ErrNoSolution, result.Message)
	case result.Status == jobs.Failed:
		err = errors.New(result.Message)
	case result.Status != jobs.Converged:
		err = fmt.Errorf("%w: %s", ErrStoppedShort, result.Message)
	}
	return result, arrays, err
}

// dense returns the values as a matrix, or nil if there are none.
func dense(values []float64, columns int) *mat.Dense {
	if len(values) == 0 {
		return nil
	}
	return mat.NewDense(len(values)/columns, columns, values)
}

// list writes numbers as a TOML array.
func list[T int | float64](numbers []T) string {
	text := []byte("[")
	for _, x := range numbers {
		text = fmt.Append(text, x, ",")
	}
	return string(text) + "]"
}
