package jobs

import (
	"fmt"

	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
)

// bytesPerRank is about what a rank takes before it has any grid.
const bytesPerRank = 12 << 20

// checkMemory refuses a job if some ranks, which hold the given share of it,
// would not fit into this machine.
func (j *Job) checkMemory(share float64, ranks int) error {
	need, have := share*enclose.Memory(j.system, &j.settings)+float64(ranks)*bytesPerRank, machine.Memory()
	if need <= have {
		return nil
	}
	const gib = 1 << 30
	return j.locate(&grid.Fault{Key: "grid.points", Message: fmt.Sprintf(
		"this grid needs about %.1f GiB of memory here, and %.1f GiB is available; add hosts to share it, or use fewer points",
		need/gib, have/gib)})
}
