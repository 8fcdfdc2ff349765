package certify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
	"github.com/pincer/pincer/kernels/internal/bvp/reference"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/model"
	"github.com/pincer/pincer/test/oracle"
)

func TestTheParabolasImageIsAtMostThatOfTheReferenceOperator(t *testing.T) {
	for name, s := range model.Varied("u") {
		p, err := New(locallink.Alone(), s)
		if err != nil {
			t.Fatal(err)
		}
		v, _, applied := p.Parabola()
		if (v != nil) != s.Facts.Constant {
			t.Fatalf("%s: the parabola is %v", name, v)
		}
		value := func(q grid.Point) (x interval.Interval) {
			if p.IsUnknown(q) {
				x = interval.Point(v.at(p.Position(q), 1)[0])
			}
			return x
		}
		operator := reference.New(s)
		for q := range model.Points(s.Unknowns) {
			if v != nil && p.IsUnknown(q) && operator.Apply(q, value(q), value).Hi < applied {
				t.Fatalf("%s: A·v is below %g at %v", name, applied, q)
			}
		}
	}
}

// The reference operator gives 0 to Dirichlet points, which can only raise A·v. So the image is also
// set against the formula in exact rationals, which tells a rounding in the wrong direction.
func TestALayeredProfilesImageIsBoundedFromBelow(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 0))
	for name, s := range model.Varied("u") {
		p, err := New(locallink.Alone(), s)
		if err != nil {
			t.Fatal(err)
		}
		across := s.Dim - 1
		phi := make([]float64, s.Points[across].Len())
		for k := range phi {
			phi[k] = math.Exp(10 * random.NormFloat64())
		}
		v := p.Layered(phi)
		if (v != nil) != (s.Facts.Constant && s.Dim > 1) {
			t.Fatalf("%s: the profile is %v", name, v)
		}
		if v == nil {
			continue
		}
		value := func(q grid.Point) interval.Interval { return interval.Point(phi[q[across]]) }
		atUnknowns := func(q grid.Point) (x interval.Interval) {
			if p.IsUnknown(q) {
				x = value(q)
			}
			return x
		}
		rational := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
		for q := range model.Points(s.Unknowns) {
			k, at := q[across], p.Position(q)
			applied := v.layered.applied.chunk(at, 1)[0]
			second := rational(2 * phi[k])
			second.Sub(second, rational(phi[k-1])).Sub(second, rational(phi[k+1]))
			for _, w := range []float64{s.Weights[across].Value.Lo, s.Weights[across].Value.Hi} {
				if new(big.Rat).Mul(second, rational(w)).Cmp(rational(applied)) < 0 {
					t.Fatalf("%s: %g is above the formula at %v", name, applied, q)
				}
			}
			if p.IsUnknown(q) && (v.at(at, 1)[0] != phi[k] || reference.New(s).Apply(q, value(q), atUnknowns).Hi < applied) {
				t.Fatalf("%s: v or A·v is wrong at %v", name, q)
			}
		}
		straddling := min(p.Len(), layout.ChunkSize)
		for at, x := range v.at(0, straddling)[:straddling] {
			if x != phi[p.Point(at)[across]] {
				t.Fatalf("%s: a chunk over several layers has %g at %v", name, x, p.Point(at))
			}
		}
		for _, bad := range []float64{-1e-300, math.NaN(), math.Inf(1)} {
			phi[0] = bad
			if p.Layered(phi) != nil {
				t.Errorf("%s: %g is taken", name, bad)
			}
		}
	}
}

// Bratu's problem has f′ < 0 and a second solution, so a proof has much to get wrong.
func TestASpoiledGuessWidensTheBoundsOrFails(t *testing.T) {
	const n = 7
	constant := func(text string) func(oracle.Place) *big.Float {
		return func(oracle.Place) *big.Float { return oracle.Decimal(text) }
	}
	axis := oracle.Axis{Points: n, From: oracle.Of(0), To: oracle.Of(1),
		Sides: [2]oracle.Side{{Value: constant("0.1")}, {Value: constant("0.1")}}}
	problem := oracle.Problem{Axes: []oracle.Axis{axis, axis}, K: constant("1"),
		F: func(_ oracle.Place, u *big.Float) *big.Float {
			return oracle.Mul(oracle.Of(-3), oracle.Exp(u))
		}}
	exact, _ := problem.Solve(0)
	p, err := New(locallink.Alone(), model.System("-3*exp(u)", "0.1", n, n))
	if err != nil {
		t.Fatal(err)
	}
	r, outcomes := rand.New(rand.NewPCG(8, 0)), map[string]int{}
	for range 1500 {
		guess, shape := Guess{Hi: make([]float64, p.Len())}, make([]float64, p.Len())
		harm, victim, everywhere := math.Pow(10, 1-17*r.Float64()), r.IntN(len(exact)), r.IntN(2) == 0
		for at, u := range exact {
			index := problem.Index(at)
			position := p.Position(index)
			guess.Hi[position] = oracle.Float(u)
			shape[position] = math.Sin(math.Pi*float64(index[0])/(n+1)) * math.Sin(math.Pi*float64(index[1])/(n+1))
			if at == victim || everywhere {
				guess.Hi[position] += harm * []float64{1, -1, r.NormFloat64()}[victim%3]
			}
		}
		spoiled := p.Position(problem.Index(victim))
		switch r.IntN(20) {
		case 0:
			guess.Hi[spoiled] = []float64{math.NaN(), math.Inf(1), 1e300}[r.IntN(3)]
		case 1:
			shape[spoiled] *= r.NormFloat64()
		}
		v, _, _ := p.Parabola()
		if r.IntN(2) == 0 {
			v, _ = p.NewProfile(shape)
		}
		e, failure, err := p.Prove(Candidate{&guess, v, math.Pow(10, -20*r.Float64())}, &guess, nil)
		if err != nil {
			t.Fatal(err)
		} else if failure != nil {
			outcomes["failed"]++
			continue
		}
		outcomes[map[bool]string{true: "thin", false: "wide"}[e.Width < 1e-9]]++
		lo, hi, bounds := make([]float64, 1), make([]float64, 1), e.Bounds()
		for at, u := range exact {
			bounds.Read(grid.Point(problem.Index(at)), lo, hi)
			if !oracle.Between(lo[0], u, hi[0]) {
				t.Fatalf("harm %g: [%v, %v] misses %.20g at %v", harm, lo[0], hi[0], u, problem.Index(at))
			}
		}
	}
	if min(outcomes["failed"], outcomes["thin"], outcomes["wide"]) < 100 {
		t.Errorf("some outcome is hardly tested: %v", outcomes)
	}
}
