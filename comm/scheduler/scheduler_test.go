package scheduler_test

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/comm/scheduler"
)

func TestWhatIsNotGivenComesFromTheScheduler(t *testing.T) {
	const (
		batch = "SLURM_PROCID=0 SLURM_NTASKS=8 SLURM_JOB_ID=7 "
		step  = "SLURM_PROCID=3 SLURM_NTASKS=8 SLURM_JOB_ID=7 SLURM_STEP_ID=1 "
		unset = scheduler.Unset
	)
	place := func(rank, size int, id string) scheduler.Place {
		return scheduler.Place{Rank: rank, Size: size, JobID: id}
	}
	var refused scheduler.Place
	for _, c := range []struct {
		environment string
		given, want scheduler.Place
	}{
		{step, place(5, unset, ""), place(5, 8, "slurm-7.1")},
		{step, place(5, 8, ""), place(5, 8, "slurm-7.1")},
		{step, place(0, 2, ""), refused}, // the step may hold several such jobs
		{step + "RANK=0", place(unset, unset, ""), place(3, 8, "slurm-7.1")},
		{step + "RANK=high", place(unset, 8, ""), place(3, 8, "slurm-7.1")},
		{step + "WORLD_SIZE=2", place(5, unset, ""), place(5, 8, "slurm-7.1")},
		{step + "RANK=3 WORLD_SIZE=8", place(unset, unset, ""), place(3, 8, "slurm-7.1")},
		{step + "RANK=9 WORLD_SIZE=32", place(unset, unset, "id"), place(9, 32, "id")},
		{step + "RANK=9 WORLD_SIZE=32", place(unset, unset, ""), refused},
		{step + "OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=8", place(unset, unset, ""), refused},
		{batch + "RANK=2", place(unset, 4, "id"), place(2, 4, "id")},
		{"OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4", place(2, unset, "id"), place(2, 4, "id")},
		{"RANK=0 PMI_RANK=1 PMI_SIZE=2", place(unset, unset, "id"), place(1, 2, "id")},
		{"RANK=0 JOB_COMPLETION_INDEX=1 JOB_COMPLETIONS=2", place(unset, unset, "id"), place(1, 2, "id")},
		{"WORLD_SIZE=4", place(1, unset, "id"), place(1, 4, "id")},
		{"SLURM_NTASKS=4", place(unset, unset, "id"), place(0, 1, "id")},
		{"", place(1, unset, "id"), refused},
	} {
		variables := map[string]string{}
		for pair := range strings.FieldsSeq(c.environment) {
			name, value, _ := strings.Cut(pair, "=")
			variables[name] = value
		}
		got, err := c.given.Complete(func(name string) string { return variables[name] })
		if err != nil {
			got = refused
		}
		if got != c.want {
			t.Errorf("%v with %s gives %v (%v), not %v", c.given, c.environment, got, err, c.want)
		}
	}
}
