package enclose_test

import (
	"fmt"
	"log"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/test/model"
)

func ExampleSolve() {
	c, system := locallink.Alone(), model.System("u + u^2", "1", 30, 30)
	o, err := enclose.Solve(c, system, new(enclose.Settings))
	if err != nil {
		log.Fatal(err)
	}
	summary, err := enclose.Summarise(c, system, o.Bounds, nil)
	fmt.Println(summary.Minimum.Text(6), err)
	// Output: [0.873445, 0.873446] <nil>
}
