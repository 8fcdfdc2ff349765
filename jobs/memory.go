package jobs

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/kernels/grid"
)

// bytesPerRank is about what a rank takes before it has any data.
const bytesPerRank = 12 << 20

// checkMemory refuses a job if the given number of its ranks would not fit into
// this machine, counting the processes themselves if they are yet to be started.
func (j *Job) checkMemory(here, ranks int, toStart bool) error {
	need, key := j.task.memory()
	if need *= float64(here) / float64(ranks); toStart {
		need += float64(here) * bytesPerRank
	}
	const gib = 1 << 30
	if have := machine.Memory(); need > have {
		return j.locate(&grid.Fault{Key: key, Message: fmt.Sprintf(
			"this job needs about %.1f GiB of memory here, and %.1f GiB is available; add hosts to share it, or make it smaller", need/gib, have/gib)})
	}
	return nil
}
