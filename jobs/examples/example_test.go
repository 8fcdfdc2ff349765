package examples_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs/examples"
)

func ExampleTitle() {
	fmt.Println(examples.Title("fin"))
	// Output: A radiating fin of two materials: how hot is its tip?
}
