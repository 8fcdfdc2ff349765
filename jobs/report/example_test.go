package report_test

import (
	"fmt"

	"github.com/pincer/pincer/jobs/report"
)

func ExampleTable_Text() {
	fmt.Printf("%q\n", report.Table{Rows: [][]string{{"mean", "0.5"}, {"maximum", "1"}}}.Text())
	// Output: "\n  mean     0.5\n  maximum  1\n"
}
