package multigrid

import (
	"fmt"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/model"
)

// BenchmarkSolve is for profiles. Unlike a job, it finds its memory paged in.
func BenchmarkSolve(b *testing.B) {
	for _, points := range [][]int{{1023, 1023}, {2047, 2047}, {255, 255, 255}} {
		b.Run(fmt.Sprint(points), func(b *testing.B) {
			system := model.System("u + u^2", "1", points...)
			for b.Loop() {
				if o, err := Solve(locallink.Alone(), system, &grid.Goal{Goal: until.Goal{Tolerance: 1e-8}}, nil); err != nil ||
					o.Stop != until.Met {
					b.Fatal(o, err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*system.Unknowns.Len()), "ns/unknown")
		})
	}
}
