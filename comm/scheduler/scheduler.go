package scheduler

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Unset stands for a rank or a size that is not given.
const Unset = -1

// A Place is that of a rank in a job.
type Place struct {
	Rank, Size int
	JobID      string
}

// A source names the variables that one scheduler sets.
type source struct {
	rank  string
	sizes []string
	srun  bool // it may be srun that sets them
}

var (
	openMPI = source{"OMPI_COMM_WORLD_RANK", []string{"OMPI_COMM_WORLD_SIZE"}, false}
	slurm   = source{"SLURM_PROCID", []string{"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}, true}
)

// sources are tried in order. Slurm comes late, since the others may run inside
// one of its allocations and inherit its variables.
var sources = []source{
	openMPI,
	{"RANK", []string{"WORLD_SIZE"}, false}, // torchrun
	{"PMI_RANK", []string{"PMI_SIZE"}, true},
	slurm,
	{"JOB_COMPLETION_INDEX", []string{"JOB_COMPLETIONS"}, false}, // Kubernetes, which does not pass on the size by itself
}

type environment func(name string) string

// size returns the variable that gives a source's size, or "" if none is set.
func (e environment) size(s source) string {
	for _, name := range s.sizes {
		if e(name) != "" {
			return name
		}
	}
	return ""
}

// step returns the id of the Slurm step that this process is in, or "".
func (e environment) step() string {
	if e("SLURM_JOB_ID") == "" || e("SLURM_STEP_ID") == "" {
		return ""
	}
	return "slurm-" + e("SLURM_JOB_ID") + "." + e("SLURM_STEP_ID")
}

// choose returns the scheduler that has started this process, or the zero source.
// One that sets both the rank and the size comes before a stray variable such as RANK.
func (e environment) choose(given Place) source {
	hasRank := func(s source) bool { return e(s.rank) != "" }
	hasSize := func(s source) bool { return e.size(s) != "" }
	hasBoth := func(s source) bool { return hasRank(s) && hasSize(s) }
	tests := []func(source) bool{hasBoth, hasRank}
	switch {
	case given.Rank != Unset:
		tests = []func(source) bool{hasBoth, hasSize}
	case given.Size != Unset && e.step() == "":
		// A batch script has Slurm's variables too, and may number its ranks by RANK alone.
		tests = []func(source) bool{hasRank}
	}
	for _, test := range tests {
		if i := slices.IndexFunc(sources, test); i >= 0 {
			return sources[i]
		}
	}
	return source{}
}

// jobID returns that of the Slurm step, if the ranks are its tasks.
func (e environment) jobID(s source, given, found Place) string {
	sameSize := e(e.size(slurm)) == strconv.Itoa(found.Size)
	sameRank := e(slurm.rank) == strconv.Itoa(found.Rank)
	switch {
	case given.Rank == Unset && s.srun:
	case s.rank == openMPI.rank: // mpirun's ranks are in a step on the other hosts, but not on its own
		return ""
	case !sameSize || given.Rank == Unset && !sameRank:
		return ""
	}
	return e.step()
}

// Complete fills in what is not given, and checks the whole.
func (p Place) Complete(getenv func(string) string) (_ Place, err error) {
	number := func(name string) int {
		n, parseErr := strconv.Atoi(getenv(name))
		if parseErr != nil {
			err = cmp.Or(err,
				fmt.Errorf("%s is %.20q, and not a number; correct it, or give --rank and --size", name, getenv(name)))
		}
		return n
	}
	given, e := p, environment(getenv)
	s := e.choose(given)
	if p.Rank == Unset && s.rank != "" {
		p.Rank = number(s.rank)
	}
	if p.Size == Unset && e.size(s) != "" {
		p.Size = number(e.size(s))
	}
	if p.JobID == "" {
		p.JobID = e.jobID(s, given, p)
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
