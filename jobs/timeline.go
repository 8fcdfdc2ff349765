package jobs

import (
	"time"

	"github.com/pincer/pincer/comm"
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

func (t *timeline) start() { t.began, t.noted, t.step = t.Now(), t.Traffic().Waiting, time.Microsecond }

// Wait implements comm.Comm.
func (t *timeline) Wait(limit time.Duration) error {
	if t.check != nil {
		if err := t.check(); err != nil {
			return err
		}
	}
	if limit > 0 && t.idle != nil {
		if limit = 0; !t.idle() {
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
	for now = t.Now() - t.began; now >= t.step*time.Duration(len(t.waiting)); t.step *= 2 {
		var merged [len(t.waiting)]time.Duration
		for i, waited := range t.waiting {
			merged[i/2] += waited
		}
		t.waiting = merged
	}
	from := max(now-(t.Traffic().Waiting-t.noted), 0)
	for t.noted = t.Traffic().Waiting; from < now; from = (from/t.step + 1) * t.step {
		t.waiting[from/t.step] += min(now, (from/t.step+1)*t.step) - from
	}
	return now
}

// A Spell is a stretch of a rank's time, in seconds, and the share of it that was spent waiting.
type Spell struct{ From, To, Waiting float64 }

func (t *timeline) spells() (spells []Spell) {
	for from, now := time.Duration(0), t.note(); from < now; from += t.step {
		to := min(from+t.step, now)
		spells = append(spells, Spell{from.Seconds(), to.Seconds(), float64(t.waiting[from/t.step]) / float64(to-from)})
	}
	return spells
}
