package session

import (
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/result"
)

// A timeline is a rank's world, and notes when the rank waits.
type timeline struct {
	*comm.World
	// idle, if set, is work to do in place of waiting, for as long as it reports true.
	idle func() bool
	// check, if set, is asked before each wait whether the rank must give up.
	check func() error

	began, noted time.Duration // noted is the world's total of waiting so far
	step         time.Duration
	waiting      [128]time.Duration // in each step; when time runs out, steps are doubled
}

func (t *timeline) start() {
	t.began = t.Now()
	t.noted = t.Traffic().Waiting
	t.step = time.Microsecond
}

// Wait implements comm.Comm.
func (t *timeline) Wait(limit time.Duration) error {
	if t.check != nil {
		if err := t.check(); err != nil {
			return err
		}
	}
	if limit > 0 && t.idle != nil {
		limit = 0
		if !t.idle() {
			t.idle = nil
		}
	}
	err := t.World.Wait(limit)
	if limit > 0 && t.step > 0 {
		t.note()
	}
	return err
}

// note takes the waiting since the last note to have ended just now.
func (t *timeline) note() (now time.Duration) {
	now = t.Now() - t.began
	for now >= t.step*time.Duration(len(t.waiting)) {
		var merged [len(t.waiting)]time.Duration
		for i, waited := range t.waiting {
			merged[i/2] += waited
		}
		t.waiting = merged
		t.step *= 2
	}
	total := t.Traffic().Waiting
	for from := max(now-(total-t.noted), 0); from < now; {
		to := min(now, (from/t.step+1)*t.step)
		t.waiting[from/t.step] += to - from
		from = to
	}
	t.noted = total
	return now
}

func (t *timeline) spells() (spells []result.Spell) {
	now := t.note()
	for from := time.Duration(0); from < now; from += t.step {
		to := min(from+t.step, now)
		waiting := float64(t.waiting[from/t.step]) / float64(to-from)
		spells = append(spells, result.Spell{From: from.Seconds(), To: to.Seconds(), Waiting: waiting})
	}
	return spells
}
