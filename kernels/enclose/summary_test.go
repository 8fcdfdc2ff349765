package enclose_test

import (
	"fmt"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/test/model"
)

// Every run pays for this, fluxes included.
func BenchmarkSummarise(b *testing.B) {
	for _, points := range [][]int{{30, 30}, {1023, 1023}, {127, 127, 127}} {
		c, system := locallink.Alone(), model.System("u + u^2", "1", points...)
		o, err := enclose.Solve(c, system, new(enclose.Settings))
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(points), func(b *testing.B) {
			for b.Loop() {
				if _, err := enclose.Summarise(c, system, o.Bounds, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
