package jobs_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs"
)

func ExampleParse() {
	_, err := jobs.Parse(jobs.Source{Path: "job.toml",
		Text: "kind = 'minimize'\n[problem]\nstart = [1]\nobjective = 'x[1]^2'\nbandwith = 1"})
	fmt.Println(err)
	// Output: job.toml:5: problem.bandwith: unknown key; did you mean "bandwidth"?
}
