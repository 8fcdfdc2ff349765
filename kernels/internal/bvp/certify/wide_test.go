package certify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
	"github.com/pincer/pincer/test/oracle"
)

// A solved line has Dirichlet values at both ends, and its exact solutions at the two ends of any range.
type solvedLine struct {
	system          *grid.System
	least, greatest func(i int) *big.Float
	fence           *interval.Interval
}

// With k = 1 + u each flux is a difference of u + u²/2, so that is linear from point to point.
func kirchhoff(points int, ends interval.Interval) solvedLine {
	p := *model.System("0", "0", points).Problem
	p.K, p.Ranged = model.Formula("1 + u"), !ends.IsPoint()
	p.Axes[0].Sides[1].Value = expr.Constant(ends)
	upTo := func(end float64) func(int) *big.Float {
		return func(i int) *big.Float {
			rise := oracle.Div(oracle.Of(float64(i)*end*(2+end)), oracle.Of(float64(points+1)))
			return oracle.Sub(oracle.Sqrt(oracle.Add(oracle.Of(1), rise)), oracle.Of(1))
		}
	}
	return solvedLine{system: grid.Discretise(&p), least: upTo(ends.Lo), greatest: upTo(ends.Hi)}
}

// The one unknown has 8·(u − 1) + 2²⁴·√u = 0, so √u = (√(c² + 4) − c)/2 with c = 2²¹.
func deadCore() solvedLine {
	exact := func(i int) *big.Float {
		if i != 1 {
			return oracle.Of(1)
		}
		return oracle.PowInt(oracle.Div(oracle.Sub(oracle.Sqrt(oracle.Of(0x1p42+4)), oracle.Of(0x1p21)), oracle.Of(2)), 2)
	}
	return solvedLine{model.System("2^24*sqrt(u)", "1", 1), exact, exact, &interval.Interval{Hi: 1}}
}

func TestSpoiledGuessesWidenTheBoundsOrFail(t *testing.T) {
	for name, c := range map[string]solvedLine{
		"k(u)": kirchhoff(7, interval.Point(2)), "a range": kirchhoff(7,
			interval.Interval{Lo: 1.5, Hi: 2}), "a root": deadCore(),
	} {
		p, err := New(locallink.Alone(), c.system)
		if err != nil {
			t.Fatal(err)
		}
		var fence *Fence
		if c.fence != nil {
			if fence, err = p.NewFence(*c.fence); fence == nil {
				t.Fatal(err)
			}
		}
		r, points, outcomes := rand.New(rand.NewPCG(15, 2)), c.system.Points[0].Hi, map[bool]int{}
		for range 1000 {
			harm := math.Pow(10, 1-19*r.Float64())
			spoil := func(exact func(int) *big.Float) Candidate {
				guess, shape := &Guess{Hi: make([]float64, p.Len())}, make([]float64, p.Len())
				for i := range points {
					at := p.Position(grid.Point{i})
					guess.Hi[at], shape[at] = oracle.Float(exact(i)), math.Sqrt(float64(i*(points-1-i)))
					if r.IntN(3) == 0 {
						guess.Hi[at] += harm * r.NormFloat64()
					}
				}
				v, _ := p.NewProfile(shape)
				return Candidate{guess, v, math.Pow(10, -18*r.Float64())}
			}
			lower := spoil(c.least)
			e, _, err := p.Prove(lower, lower.Guess, fence)
			if c.system.Problem.Ranged {
				e, _, err = p.ProveApart(lower, spoil(c.greatest), fence)
			}
			if err != nil {
				t.Fatal(err)
			}
			outcomes[e != nil]++
			lo, hi := make([]float64, points), make([]float64, points)
			for i := 0; e != nil && i < points; i++ {
				e.Bounds().Read(grid.Point{}, lo, hi)
				if !oracle.Between(lo[i], c.least(i), hi[i]) || !oracle.Between(lo[i], c.greatest(i), hi[i]) {
					t.Fatalf("%s, harm %g: [%v, %v] misses %.20g at %d", name, harm, lo[i], hi[i], c.least(i), i)
				}
			}
		}
		if min(outcomes[true], outcomes[false]) < 30 {
			t.Errorf("%s: some outcome is hardly tested: %v", name, outcomes)
		}
	}
}

func TestAFenceMustHoldTheDirichletValuesAndHaveTheSigns(t *testing.T) {
	p, err := New(locallink.Alone(), model.System("-2*(0.5 - u)*(1 + x)", "0.25 + x/2", 5))
	if err != nil {
		t.Fatal(err)
	}
	q, _ := New(locallink.Alone(), model.System("3*(u + 1)", "0.5", 5))
	for _, c := range []struct {
		prover  *Prover
		lo, hi  float64
		isFence bool
	}{
		{p, 0.25, 0.75, true}, {p, math.Inf(-1), 1, true}, {p, 0.3, 1, false}, {p, 0, 0.7, false},
		{q, -1, 0.5, true}, {q, -0.9, 0.5, false}, {q, 0.5, math.Inf(1), false},
	} {
		if fence, err := c.prover.NewFence(interval.Interval{Lo: c.lo, Hi: c.hi}); (fence != nil) != c.isFence || err != nil {
			t.Errorf("[%v, %v]: %v, %v", c.lo, c.hi, fence, err)
		}
	}
}
