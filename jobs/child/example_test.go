package child_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs/child"
)

func ExampleTail() {
	tail := child.Tail{Bytes: 12}
	fmt.Fprintln(&tail, "this is its last output")
	fmt.Println(tail.String())
	// Output: last output
}
