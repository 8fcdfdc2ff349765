package scheduler_test

import (
	"fmt"

	"github.com/pincer/pincer/comm/scheduler"
)

func Example() {
	for _, environment := range []map[string]string{
		{"SLURM_PROCID": "3", "SLURM_NTASKS": "16", "SLURM_STEP_NUM_TASKS": "8"},
		{"OMPI_COMM_WORLD_RANK": "2", "OMPI_COMM_WORLD_SIZE": "4", "SLURM_PROCID": "0", "SLURM_NTASKS": "1"},
		{"PMI_RANK": "1", "PMI_SIZE": "2"},
		{"RANK": "5", "WORLD_SIZE": "6"},
		{"JOB_COMPLETION_INDEX": "1", "JOB_COMPLETIONS": "3"},
		{"JOB_COMPLETION_INDEX": "1"},
		{"RANK": "6", "WORLD_SIZE": "6"},
		{},
	} {
		given := scheduler.Place{Rank: scheduler.Unset, Size: scheduler.Unset, JobID: "run"}
		fmt.Println(given.Complete(func(name string) string { return environment[name] }))
	}
	// Output:
	// {3 8 run} <nil>
	// {2 4 run} <nil>
	// {1 2 run} <nil>
	// {5 6 run} <nil>
	// {1 3 run} <nil>
	// {1 -1 run} only one of the rank and the size is known; give --rank and --size
	// {6 6 run} there is no rank 6 among 6; they count from 0
	// {0 1 run} <nil>
}
