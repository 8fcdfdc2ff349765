package textfile_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs/textfile"
)

func ExampleClean() {
	text, guessed := textfile.Clean("20 \xb0C\r\n")
	fmt.Printf("%q %v\n", text, guessed)
	// Output: "20 °C\n" true
}
