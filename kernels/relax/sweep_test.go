package relax

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/model"
)

func started(t testing.TB, system *grid.System, options Options) *Solver {
	s, err := New(locallink.Alone(), system, options)
	if err == nil {
		err = s.Start(model.Box("0", "1"))
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASweepDoesNotAllocate(t *testing.T) {
	for _, f := range []string{"u + u^2", "exp(u)*x + sin(y*u) + u^1.5", "sqrt(u)"} {
		for variant := range 3 * 3 * 2 {
			options := Options{Method: Method(variant % 3), Operator: Operator(variant / 3 % 3), BarrierFree: variant >= 9}
			s := started(t, model.System(f, "1", 40, 23), options)
			allocations := func(sweeps int) float64 {
				return testing.AllocsPerRun(2, func() {
					if o, err := s.Run(&until.Goal{MaxIterations: s.Iterations + sweeps}, nil, 0); err != nil ||
						o.Stop != until.IterationLimit {
						t.Fatal(o, err)
					}
				})
			}
			if few, many := allocations(1), allocations(6); many > few {
				t.Errorf("%s, %+v: %v allocations in five sweeps", f, options, many-few)
			}
		}
	}
}

func TestThePipelineIsThePlainRedBlackLoop(t *testing.T) {
	for _, points := range [][]int{{9000}, {150, 97}, {31, 22, 19}} {
		system := model.System("u + u^2", "1", points...)
		pipelined, plain := started(t, system, Options{}), started(t, system, Options{}).Trusted()
		for range 3 {
			pipelined.SweepAlone()
			plain.UpdatePoints(red^firstColour(plain), plain.Chequer.Own())
			plain.UpdatePoints(black^firstColour(plain), plain.Chequer.Own())
		}
		if !slices.Equal(pipelined.X.Lo(), plain.X.Lo()) || !slices.Equal(pipelined.X.Hi(), plain.X.Hi()) {
			t.Errorf("the boxes differ on %v points", points)
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	for method, name := range []string{"red-black", "zebra"} {
		for _, n := range []int{40, 96, 256, 2048} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				s := started(b, model.System("u + u^2", "1", n, n), Options{Method: Method(method)})
				for b.Loop() {
					s.SweepAlone()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n*n), "ns/update")
			})
		}
	}
}
