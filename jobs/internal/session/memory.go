package session

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/machine"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/kernels/grid"
)

// bytesPerRank is about what a rank takes before it has any data.
const bytesPerRank = 12 << 20

const gib = 1 << 30

// sharers are the ranks that draw on this process's limits on memory.
type sharers struct {
	onHost, inProcess int
	// byPool, if set, counts them for each shared limit, in place of onHost.
	byPool  map[string]int
	toStart bool // their processes do not exist yet
}

func (c sharers) under(limit machine.Limit) int {
	switch {
	case limit.Pool == "":
		return c.inProcess
	case c.byPool != nil:
		return max(c.byPool[limit.Pool], 1)
	}
	return c.onHost
}

// Check looks for what would stop the job before so many of its ranks are started here.
func (j Job) Check(here, ranks int) error {
	// Each inherits this process's limits for itself.
	return j.readWithinMemory(sharers{onHost: here, inProcess: min(here, 1), toStart: true}, ranks, j.Task.Check)
}

// readWithinMemory checks the memory around a step that reads data, since only that
// tells how large some jobs are.
func (j Job) readWithinMemory(c sharers, ranks int, read func() error) error {
	known, _ := j.Task.Memory(ranks)
	err := j.checkMemory(c, ranks)
	if err == nil {
		err = j.Spec.Locate(read())
	}
	if err == nil && known == 0 {
		err = j.checkMemory(c, ranks)
	}
	return err
}

// loadData reads this rank's data, if it and the ranks beside it have room for the job.
func (s *Session) loadData(byPool map[string]int) error {
	rank, size := s.world.Rank(), s.world.Size()
	c := sharers{onHost: s.RanksOnHost(), inProcess: 1, byPool: byPool}
	switch {
	case !s.options.OwnProcess:
		c = sharers{onHost: s.RanksOnHost(), inProcess: s.RanksOnHost()}
	case s.world.Restarts(rank) > 0: // the others have taken their memory already
		c = sharers{onHost: 1, inProcess: 1}
	}
	return s.job.readWithinMemory(c, size, func() error { return s.job.Task.Load(rank, size) })
}

// countNeighbours finds out how many ranks share each limit on memory and this rank's cores, and sets Neighbours.
func (s *Session) countNeighbours() (byPool map[string]int, sharingCores int, err error) {
	limits := machine.Limits()
	cores := corePool(limits[0])
	pools := map[string]bool{cores: true}
	for _, limit := range limits {
		if limit.Pool != "" {
			pools[limit.Pool] = true
		}
	}
	byPool = map[string]int{}
	err = comm.Gather(s.world, func(emit func([]byte) error) error {
		for pool := range pools {
			if err := emit([]byte(pool)); err != nil {
				return err
			}
		}
		return nil
	}, func(_ int, pool []byte) error {
		byPool[string(pool)]++
		return nil
	})
	if err == nil {
		err = Broadcast(s.world, &byPool)
	}
	host := limits[0]
	s.options.Neighbours = max(byPool[host.Pool]-1, 0)
	return byPool, byPool[cores], err
}

// RoomToCheck refuses to check a saved result that needs more memory than there is.
func RoomToCheck(dir string, need float64) error {
	if have := machine.Memory(); need > have {
		const format = "checking it needs about %.1f GiB of memory, and %.1f GiB is available; use a larger machine"
		return &spec.Fault{Place: dir, Message: fmt.Sprintf(format, need/gib, have/gib)}
	}
	return nil
}

// checkMemory refuses a job if its ranks would exceed one of the limits here.
func (j Job) checkMemory(c sharers, ranks int) error {
	total, key := j.Task.Memory(ranks)
	for _, limit := range machine.Limits() {
		perRank := total / float64(ranks)
		if c.toStart && limit.Pool != "" { // a limit for each process has allowed for this one, which is like them
			perRank += bytesPerRank
		}
		sharing := c.under(limit)
		if need := perRank * float64(sharing); need > limit.Available {
			return j.Spec.Locate(&grid.Fault{Key: key, Message: shortage(need, sharing, limit)})
		}
	}
	return nil
}

func shortage(need float64, sharing int, limit machine.Limit) string {
	var text strings.Builder
	fmt.Fprintf(&text, "this job needs about %.2f GiB of memory here", need/gib)
	if sharing > 1 {
		fmt.Fprintf(&text, " for %d ranks", sharing)
	}
	fmt.Fprintf(&text, ", and %.2f GiB is available", limit.Available/gib)
	if limit.Name == "" {
		text.WriteString("; ")
	} else {
		fmt.Fprintf(&text, " under %s; raise that, ", limit.Name)
	}
	return text.String() + "add hosts to share it, or make it smaller"
}
