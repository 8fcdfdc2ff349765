package child_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs/child"
)

func ExampleTail() {
	tail := child.Tail{Bytes: 11}
	fmt.Fprintln(&tail, "these are its last words")
	fmt.Println(tail.String())
	// Output: last words
}
