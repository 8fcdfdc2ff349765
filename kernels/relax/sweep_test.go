package relax

import (
	"fmt"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/test/model"
)

// iteration returns a function that does one whole iteration on one rank.
func iteration(t testing.TB, system *grid.System, options Options) func() {
	s, err := New(locallink.Alone(), system, options)
	if err == nil {
		err = s.Start(model.Box("0", "1"))
	}
	if err != nil {
		t.Fatal(err)
	}
	ranks := s.couple(&grid.Goal{})
	return func() {
		if _, err := s.iterate(ranks, 1); err != nil {
			t.Fatal(err)
		}
	}
}

func TestASweepDoesNotAllocate(t *testing.T) {
	for _, f := range []string{"u + u^2", "exp(u)*x + sin(y*u) + u^1.5", "sqrt(u)"} {
		for variant := range 3 * 3 * 2 {
			options := Options{Method: Method(variant % 3), Operator: Operator(variant / 3 % 3), BarrierFree: variant >= 9}
			if n := testing.AllocsPerRun(5, iteration(t, model.System(f, "1", 40, 23), options)); n > 0 {
				t.Errorf("%s, %+v: %v allocations in a sweep", f, options, n)
			}
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	for method, name := range []string{"red-black", "zebra"} {
		for _, n := range []int{40, 96, 256, 2048} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				iterate := iteration(b, model.System("u + u^2", "1", n, n), Options{Method: Method(method)})
				for b.Loop() {
					iterate()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n*n), "ns/update")
			})
		}
	}
}
