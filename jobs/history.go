package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
)

// Progress is the state of a run at one moment.
type Progress struct {
	Iterations int
	Seconds    float64
	Width      Number // the greatest; before multigrid's proof an estimate, and NaN while a projection counts rows
	// Minimising says that Iterations counts evaluations, and that Width is the best value.
	Minimising bool `json:"-"`
	// SecondsLeft is a guess at the time to the tolerance, or 0 if there is none.
	SecondsLeft float64
}

// A history keeps an even sample of a run's progress, and passes the latest on.
type history struct {
	c          comm.Comm
	began      time.Duration
	tolerance  float64
	minimising bool
	samples    []Progress
	stride     int // keep one in so many
	skipped    int
	last       Progress
	notify     func(Progress)
	notified   float64
}

func newHistory(c comm.Comm, tolerance float64, notify func(Progress)) *history {
	const kept = 256
	return &history{c: c, began: c.Now(), tolerance: tolerance, samples: make([]Progress, 0, kept), stride: 1, notify: notify}
}

func (h *history) add(iterations int, width float64) {
	h.last = Progress{Iterations: iterations, Seconds: (h.c.Now() - h.began).Seconds(), Width: Number(width), Minimising: h.minimising}
	if h.skipped++; h.skipped >= h.stride {
		if len(h.samples) == cap(h.samples) {
			for i := range len(h.samples) / 2 {
				h.samples[i] = h.samples[2*i]
			}
			h.samples, h.stride = h.samples[:len(h.samples)/2], 2*h.stride
		}
		h.samples, h.skipped = append(h.samples, h.last), 0
	}
	const every = 0.1 // seconds
	if h.notify != nil && h.last.Seconds >= h.notified+every {
		h.notified, h.last.SecondsLeft = h.last.Seconds, h.secondsLeft()
		h.notify(h.last)
	}
}

// restart forgets the samples, for a method that goes through its steps again.
func (h *history) restart() { h.samples, h.stride, h.skipped = h.samples[:0], 1, 0 }

// all returns the samples, which end with the latest.
func (h *history) all() []Progress {
	if h.skipped > 0 {
		return append(slices.Clone(h.samples), h.last)
	}
	return h.samples
}

// secondsLeft supposes that the width goes on falling by the same factor each
// second as in the last quarter of the run.
func (h *history) secondsLeft() float64 {
	earlier := h.samples[(len(h.samples)-1)*3/4]
	rate := math.Log(float64(earlier.Width/h.last.Width)) / (h.last.Seconds - earlier.Seconds)
	if left := math.Log(float64(h.last.Width)/h.tolerance) / rate; left > 0 && left < math.Inf(1) {
		return left
	}
	return 0
}
