package jobs

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/kernels/grid"
)

// bytesPerRank is about what a rank takes before it has any data.
const bytesPerRank = 12 << 20

const gib = 1 << 30

// withinMemory checks the memory around a step that reads data, since only that
// tells how large some jobs are.
func (j *Job) withinMemory(here, ranks int, toStart bool, read func() error) error {
	known, _ := j.task.memory(ranks)
	err := j.checkMemory(here, ranks, toStart)
	if err == nil {
		err = j.locate(read())
	}
	if err == nil && known == 0 {
		err = j.checkMemory(here, ranks, toStart)
	}
	return err
}

// roomToCheck refuses to check a saved result that needs more memory than there is.
func roomToCheck(dir string, need float64) error {
	if have := machine.Memory(); need > have {
		return &Fault{Place: dir, Message: fmt.Sprintf("checking it needs about %.1f GiB of memory, and %.1f GiB is available; use a larger machine", need/gib, have/gib)}
	}
	return nil
}

// checkMemory refuses a job if the given number of its ranks would not fit into
// this machine, counting the processes themselves if they are yet to be started.
func (j *Job) checkMemory(here, ranks int, toStart bool) error {
	need, key := j.task.memory(ranks)
	if need *= float64(here) / float64(ranks); toStart {
		need += float64(here) * bytesPerRank
	}
	if have := machine.Memory(); need > have {
		return j.locate(&grid.Fault{Key: key, Message: fmt.Sprintf(
			"this job needs about %.1f GiB of memory here, and %.1f GiB is available; add hosts to share it, or make it smaller", need/gib, have/gib)})
	}
	return nil
}
