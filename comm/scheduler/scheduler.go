package scheduler

import (
	"cmp"
	"fmt"
	"strconv"
)

// Unset stands for a rank or a size that is not given.
const Unset = -1

// A Place is that of a rank in a job.
type Place struct {
	Rank, Size int
	JobID      string
}

// sources are tried in order. Slurm comes late, since the others may run inside
// one of its allocations and inherit its variables.
var sources = []struct {
	rank  string
	sizes []string
	id    []string // all of these together name a run
}{
	{"OMPI_COMM_WORLD_RANK", []string{"OMPI_COMM_WORLD_SIZE"}, nil},
	{"RANK", []string{"WORLD_SIZE"}, nil}, // torchrun
	{"PMI_RANK", []string{"PMI_SIZE"}, []string{"SLURM_JOB_ID", "SLURM_STEP_ID"}},
	{"SLURM_PROCID", []string{"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}, []string{"SLURM_JOB_ID", "SLURM_STEP_ID"}},
	{"JOB_COMPLETION_INDEX", []string{"JOB_COMPLETIONS"}, nil}, // Kubernetes, which does not pass on the size by itself
}

// Complete fills in what is not given, and checks the whole.
func (p Place) Complete(getenv func(string) string) (_ Place, err error) {
	number := func(name string) int {
		n, parseErr := strconv.Atoi(getenv(name))
		if parseErr != nil {
			err = cmp.Or(err, fmt.Errorf("%s is %.20q, and not a number; correct it, or give --rank and --size", name, getenv(name)))
		}
		return n
	}
	for _, source := range sources {
		if getenv(source.rank) == "" || p.Rank != Unset {
			continue
		}
		p.Rank = number(source.rank)
		for _, name := range source.sizes {
			if p.Size == Unset && getenv(name) != "" {
				p.Size = number(name)
			}
		}
		if p.JobID == "" && source.id != nil && getenv(source.id[0]) != "" && getenv(source.id[1]) != "" {
			p.JobID = "slurm-" + getenv(source.id[0]) + "." + getenv(source.id[1])
		}
	}
	if p.Rank == Unset && (p.Size == Unset || p.Size == 1) {
		p.Rank, p.Size = 0, 1
	}
	const longestID = 200
	switch {
	case err != nil:
		return p, err
	case p.Rank == Unset || p.Size == Unset:
		return p, fmt.Errorf("only one of the rank and the size is known; give --rank and --size")
	case p.Rank < 0 || p.Rank >= p.Size:
		return p, fmt.Errorf("there is no rank %d among %d; they count from 0", p.Rank, p.Size)
	case p.JobID == "" || len(p.JobID) > longestID:
		return p, fmt.Errorf("a rank needs a --job-id of at most %d bytes, which all of its job share", longestID)
	}
	return p, nil
}
