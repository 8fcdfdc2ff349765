package session

import (
	"math"
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/result"
)

// A History keeps an even sample of a run's progress, and passes the latest on.
type History struct {
	c          comm.Comm
	began      time.Duration
	tolerance  float64
	minimising bool
	refining   bool
	samples    []result.Progress
	stride     int // keep one in so many
	skipped    int
	last       result.Progress
	notify     func(result.Progress)
	notified   float64
}

func newHistory(c comm.Comm, tolerance float64, notify func(result.Progress)) *History {
	const kept = 256
	samples := make([]result.Progress, 0, kept)
	return &History{c: c, began: c.Now(), tolerance: tolerance, samples: samples, stride: 1, notify: notify}
}

func (h *History) elapsed() time.Duration { return h.c.Now() - h.began }

// CountEvaluations marks what follows as evaluations and best values, not iterations and widths.
func (h *History) CountEvaluations() { h.minimising = true }

// CountMeshes marks what follows as meshes. They are few, and each may take long, so all are passed on.
func (h *History) CountMeshes() { h.refining = true }

// Add notes the progress so far.
func (h *History) Add(iterations int, width float64) {
	h.last = result.Progress{
		Iterations: iterations, Seconds: h.elapsed().Seconds(), Width: result.Number(width),
		Minimising: h.minimising, Refining: h.refining,
	}
	h.skipped++
	if h.skipped >= h.stride {
		if len(h.samples) == cap(h.samples) {
			h.thin()
		}
		h.samples = append(h.samples, h.last)
		h.skipped = 0
	}
	const every = 0.1 // seconds
	switch {
	case h.notify == nil:
	case h.refining:
		h.notify(h.last)
	case h.last.Seconds >= h.notified+every:
		h.notified = h.last.Seconds
		h.last.SecondsLeft = h.secondsLeft()
		h.notify(h.last)
	}
}

// thin drops every other sample.
func (h *History) thin() {
	for i := range len(h.samples) / 2 {
		h.samples[i] = h.samples[2*i]
	}
	h.samples = h.samples[:len(h.samples)/2]
	h.stride *= 2
}

// Restart forgets the samples, for a method that goes through its steps again.
func (h *History) Restart() { h.samples, h.stride, h.skipped = h.samples[:0], 1, 0 }

// all returns the samples, which end with the latest.
func (h *History) all() []result.Progress {
	if h.skipped > 0 {
		return append(slices.Clone(h.samples), h.last)
	}
	return h.samples
}

// secondsLeft supposes that the width goes on falling by the same factor each
// second as in the last quarter of the run.
func (h *History) secondsLeft() float64 {
	earlier := h.samples[(len(h.samples)-1)*3/4]
	rate := math.Log(float64(earlier.Width/h.last.Width)) / (h.last.Seconds - earlier.Seconds)
	if left := math.Log(float64(h.last.Width)/h.tolerance) / rate; left > 0 && left < math.Inf(1) {
		return left
	}
	return 0
}
