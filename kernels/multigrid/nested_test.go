package multigrid

import (
	"math"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/certify"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/model"
)

func TestCubicsAreProlongedExactly(t *testing.T) {
	polynomial := func(s *grid.System, p grid.Point) float64 {
		product := 1.0
		for axis := range s.Dim {
			x := float64(p[axis]) / float64(s.Points[axis].Len()-1)
			product *= 1 + x*(float64(axis)-2+x*(3-x))
		}
		return product
	}
	for _, points := range [][2][]int{{{37, 20}, {8, 2}}, {{12, 17, 30}, {5, 3, 7}}} {
		fine, coarse := model.System("u", "1", points[0]...), model.System("u", "1", points[1]...)
		from, err := certify.New(locallink.Alone(), coarse)
		if err != nil {
			t.Fatal(err)
		}
		values := make([]float64, from.Len())
		for p := range model.Points(coarse.Points) {
			values[from.Position(p)] = polynomial(coarse, p)
		}
		err = locallink.New(3, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
			to, err := certify.New(w, fine)
			if err != nil {
				return err
			}
			got := prolongCubically(to, from.Slab, values)
			for p := range model.Points(to.Grid()) {
				if math.Abs(got[to.Position(p)]-polynomial(fine, p)) > 1e-13 {
					t.Errorf("%v: %g instead of %g at %v", points, got[to.Position(p)], polynomial(fine, p), p)
					break
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

// What a rank sends grows with the cycles, and those are few only with a good first guess and a fitted profile.
func TestASmoothProblemTakesThreeCyclesAndFewBytes(t *testing.T) {
	const n, ranks, mostBytes = 1023, 8, 290 // to each neighbour, for each point of a row
	system := model.System("u + u^2", "1", n, n)
	err := locallink.New(ranks, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		outcome, err := Solve(w, system, &grid.Goal{Goal: until.Goal{Tolerance: 1e-8}}, nil)
		if outcome.Stop != until.Met || outcome.Iterations != 3 {
			t.Errorf("%v after %d cycles", outcome.Stop, outcome.Iterations)
		}
		if sent := w.Traffic().Bytes / (2 * n); w.Rank() == ranks/2 && sent > mostBytes {
			t.Errorf("an inner rank sends %d bytes", sent)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
