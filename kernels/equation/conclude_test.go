package equation

import (
	"math/big"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/handmade"
)

// Besides 0, u″ = c·√|u| has a negative solution of about c²/80, which here lies between the splines.
func TestASolutionBeyondTheClampDeniesUniqueness(t *testing.T) {
	for f, want := range map[string]bool{"1e-80*sqrt(abs(u))": false, "1e-80*sqrt(u)": true} {
		r := &Request{System: grid.Discretise(handmade.Sketch{F: f, Sides: "0"}.Problem(1))}
		r.Goal.Tolerance = 1e-6
		o, err := Solve(locallink.Alone(), r)
		if err != nil || !o.Exists || o.Unique != want {
			t.Errorf("f = %s: exists is %v and unique %v; %s %v", f, o.Exists, o.Unique, o.Reason, err)
		}
	}
}

// The solution is x², and with five ranks some have no layer.
func TestEveryRankHasTheProbesAndTheWidth(t *testing.T) {
	const steps, tolerance = 3, 1e-8
	for _, ranks := range []int{1, 2, 5} {
		outcomes, err := handmade.OnRanks(ranks, func(c comm.Comm) (Outcome, error) {
			r := &Request{System: grid.Discretise(handmade.Sketch{F: "2", Sides: "flux 0; 1"}.Problem(steps - 1))}
			r.Goal.Tolerance, r.CoversGrid = tolerance, true
			for i := range steps + 1 {
				r.Probes = append(r.Probes, grid.Point{i})
			}
			return Solve(c, r)
		})
		if err != nil {
			t.Fatal(err)
		}
		for rank, o := range outcomes {
			if len(o.Summary.Probes) != steps+1 || !(o.Summary.Width < tolerance) {
				t.Fatalf("rank %d of %d has %+v", rank, ranks, o.Summary)
			}
			for i, got := range o.Summary.Probes {
				u := big.NewRat(int64(i*i), steps*steps)
				if !got.IsBounded() || got.Width() > o.Summary.Width ||
					new(big.Rat).SetFloat64(got.Lo).Cmp(u) > 0 || new(big.Rat).SetFloat64(got.Hi).Cmp(u) < 0 {
					t.Errorf("rank %d of %d has %v for %v, and the width %v", rank, ranks, got, u, o.Summary.Width)
				}
			}
		}
	}
}
