package until_test

import (
	"fmt"
	"time"

	"github.com/pincer/pincer/kernels/until"
)

func Example() {
	goal := until.Goal{MaxIterations: 100, MaxTime: time.Minute}
	fmt.Println(goal.Halt(99, time.Second) == until.Running, goal.Halt(99, time.Hour) == until.TimeLimit)
	// Output: true true
}
