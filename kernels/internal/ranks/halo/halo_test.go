package halo

import (
	"errors"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
)

// exchange has rank 0 send [1, 2] as one colour, and rank 1 take it into [0, 3] in some way.
func exchange(t *testing.T, sent int,
	take func(comm.Comm, vector.Span, *Border) error) (got interval.Interval, takeErr error) {
	t.Helper()
	err := locallink.New(2, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		b := &Border{Peer: 1 - w.Rank(), Edge: [3][]int{{0}, {0}, {0}}, Halo: [3][]int{{1}, {1}, {1}}}
		x := vector.Ends([]float64{1, 0}, []float64{2, 3})
		if w.Rank() == 1 {
			takeErr = take(w, x, b)
			got = x.At(1)
		} else if err := b.Send(w, x, sent); err != nil {
			return err
		}
		_, err := comm.Any(w, false)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return got, takeErr
}

func receiving(colour int) func(comm.Comm, vector.Span, *Border) error {
	return func(c comm.Comm, x vector.Span, b *Border) error {
		for {
			if done, err := b.Receive(c, x, colour); done || err != nil {
				return err
			}
			if err := c.Wait(comm.Forever); err != nil {
				return err
			}
		}
	}
}

func TestAHaloCountsOnlyAsWhatItWasSentAs(t *testing.T) {
	untouched, narrowed := interval.Interval{Lo: 0, Hi: 3}, interval.Interval{Lo: 1, Hi: 2}
	if got, err := exchange(t, 1, receiving(1)); got != narrowed || err != nil {
		t.Errorf("the right colour: %v, %v", got, err)
	}
	if got, err := exchange(t, 0, receiving(1)); got != untouched || !errors.Is(err, errMixedUp) {
		t.Errorf("the other colour: %v, %v", got, err)
	}
	refresh := func(c comm.Comm, x vector.Span, b *Border) error { return Refresh(c, x, []*Border{b}) }
	if got, err := exchange(t, AllColours, refresh); got != untouched || !errors.Is(err, errMixedUp) {
		t.Errorf("an old halo in a refresh: %v, %v", got, err)
	}
}
