package signs

import (
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

type sketch = handmade.Sketch

// thin is a multiple of a known problem's barrier that covers the error of interpolation.
const thin = 1e-5

var inf = math.Inf(1)

// A verdict is all that a rank learns of a certificate.
type verdict struct {
	Failure
	Uniqueness
	proved bool
	within interval.Interval
}

// judge gives only rank 0 the certificate, and fails the test unless all ranks agree.
func judge(t *testing.T, ranks int, space *handmade.Space, certificate *spline.Certificate) verdict {
	t.Helper()
	verdicts, err := handmade.OnRanks(ranks, func(c comm.Comm) (v verdict, err error) {
		own := certificate
		if c.Rank() > 0 {
			own = nil
		}
		proof, failure, err := NewProver(c, space.Layout).Prove(own)
		if proof == nil {
			return verdict{Failure: failure}, err
		}
		uniqueness, err := proof.Unique(c)
		return verdict{Uniqueness: uniqueness, proved: true, within: proof.Certificate().Range}, err
	})
	if err != nil {
		t.Fatal(err)
	}
	for rank, v := range verdicts {
		if !reflect.DeepEqual(v, verdicts[0]) {
			t.Fatalf("rank %d finds %+v, and rank 0 %+v", rank, v, verdicts[0])
		}
	}
	return verdicts[0]
}

// shortPieces returns those in which a sign is not proved.
func (v verdict) shortPieces() (pieces []int) {
	for piece, boxes := range v.Shortfall {
		if slices.Max(boxes) > 0 {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func TestOnlyBoundsAroundTheSolutionAreProved(t *testing.T) {
	for name, known := range handmade.KnownProblems {
		t.Run(name, func(t *testing.T) {
			space := handmade.NewSpace(known.Sketch)
			for _, ranks := range []int{1, 3} {
				if v := judge(t, ranks, space, space.Around(known.U, known.W, thin, thin)); !v.proved || !v.Between {
					t.Errorf("on %d ranks, true bounds give %v, %q, %+v", ranks, v.shortPieces(), v.Hypothesis, v.Uniqueness)
				}
			}
			for i, reach := range [][2]float64{{-1e-9, 1}, {1, -1e-9}, {-thin, -thin}} {
				if judge(t, 1+i, space, space.Around(known.U, known.W, reach[0], reach[1])).proved {
					t.Errorf("bounds that reach %v from the solution are proved", reach)
				}
			}
		})
	}
}

// spoil changes a certificate in one of several ways, by an amount that may or may not matter.
func spoil(random *rand.Rand, space *handmade.Space, c *spline.Certificate) {
	lists := [][]float64{c.Lower.Head, c.Lower.Tail, c.Upper.Head, c.Upper.Tail}
	list, amount := lists[random.IntN(len(lists))], math.Pow(10, -12*random.Float64())*float64(1-2*random.IntN(2))
	level := list[random.IntN(len(list))] + amount
	switch random.IntN(7) {
	case 0:
		list[random.IntN(len(list))] += amount
	case 1:
		for i := range list {
			list[i] += amount
		}
	case 2: // another guess, which is as smooth
		for i, x := range space.Fit([]string{"1", "x", "x^2", "sin(3*x)"}[random.IntN(4)]) {
			c.Lower.Head[i] += amount * x
			c.Upper.Head[i] += amount * x
		}
	case 3:
		for i := range list {
			c.Lower.Tail[i] *= amount
			c.Upper.Tail[i] *= math.Abs(amount)
		}
	case 4:
		c.Range = [2]interval.Interval{{Lo: level, Hi: inf}, {Lo: -inf, Hi: level}}[random.IntN(2)]
	case 5:
		c.Range = [2]interval.Interval{{Lo: level, Hi: inf}, {Lo: -inf, Hi: level}}[random.IntN(2)]
		c.Clamp = c.Range
	default:
		c.Lower, c.Upper = c.Upper, c.Lower
	}
}

func TestASpoiledCertificateFailsOrStillHoldsTheSolution(t *testing.T) {
	const trials, roundoff = 40, 1e-14
	random, outcomes := rand.New(rand.NewPCG(2, 2)), map[bool]int{}
	for _, name := range slices.Sorted(maps.Keys(handmade.KnownProblems)) {
		known := handmade.KnownProblems[name]
		space, solution := handmade.NewSpace(known.Sketch), handmade.Formula(known.U)
		dim := space.Layout.Dim
		for trial := range trials / (dim * dim) {
			c := space.Around(known.U, known.W, thin, thin)
			spoil(random, space, c)
			v := judge(t, 1+trial%2, space, c)
			outcomes[v.proved]++
			if !v.proved {
				continue
			}
			for _, point := range space.Samples([]int{1: 65, 2: 7, 3: 4}[dim]) {
				lo, hi := max(space.At(c.Lower, point), v.within.Lo), min(space.At(c.Upper, point), v.within.Hi)
				if u := handmade.Value(solution, point); !(lo-roundoff <= u && u <= hi+roundoff) {
					t.Fatalf("%s, trial %d: [%v, %v] is proved at %v, where u is %v", name, trial, lo, hi, point, u)
				}
			}
		}
	}
	if outcomes[true] < 100 || outcomes[false] < 100 {
		t.Errorf("too few have one of the outcomes: %v", outcomes)
	}
}

func TestMalformedCertificatesAreErrors(t *testing.T) {
	known := handmade.KnownProblems["cubic"]
	space := handmade.NewSpace(known.Sketch)
	for name, spoil := range map[string]func(c *spline.Certificate){
		"NaN in a head":            func(c *spline.Certificate) { c.Lower.Head[3] = math.NaN() },
		"NaN in a tail":            func(c *spline.Certificate) { c.Upper.Tail[0] = math.NaN() },
		"an infinite head":         func(c *spline.Certificate) { c.Upper.Head[5] = inf },
		"an infinite tail":         func(c *spline.Certificate) { c.Lower.Tail[5] = -inf },
		"too few coefficients":     func(c *spline.Certificate) { c.Lower.Tail = c.Lower.Tail[1:] },
		"NaN in the range":         func(c *spline.Certificate) { c.Range.Lo = math.NaN() },
		"NaN in the clamp":         func(c *spline.Certificate) { c.Clamp.Hi = math.NaN() },
		"an empty range":           func(c *spline.Certificate) { c.Range = interval.Interval{Lo: 1} },
		"a range beyond the clamp": func(c *spline.Certificate) { c.Clamp.Lo = 0 },
		"knots that stop short": func(c *spline.Certificate) {
			c.Mesh = spline.Mesh{{slices.Clone(c.Mesh[0][0])}}
			c.Mesh[0][0][len(c.Mesh[0][0])-1] = 0.99
		},
	} {
		c := space.Around(known.U, known.W, thin, thin)
		spoil(c)
		refusals, err := handmade.OnRanks(2, func(w comm.Comm) (bool, error) {
			proof, _, err := NewProver(w, space.Layout).Prove(c)
			return proof == nil && err != nil, nil
		})
		if err != nil || slices.Contains(refusals, false) {
			t.Errorf("%s: the ranks' refusals are %v, %v", name, refusals, err)
		}
	}
}

func TestCoefficientsThatOverflowProveNothing(t *testing.T) {
	known := handmade.KnownProblems["Robin"]
	space := handmade.NewSpace(known.Sketch)
	for _, huge := range []float64{1e300, -1e300, math.MaxFloat64, -math.MaxFloat64} {
		c := space.Around(known.U, known.W, thin, thin)
		c.Upper.Head[9], c.Upper.Tail[9] = huge, huge
		if judge(t, 2, space, c).proved {
			t.Errorf("a coefficient of twice %v is accepted", huge)
		}
	}
}

// Each problem differs from a known one in one place, so only that piece's sign is wrong.
func TestTheSignIsTestedOnEachPiece(t *testing.T) {
	for name, test := range map[string]struct {
		known  string
		change func(s *sketch, by string)
		piece  int
	}{
		"f in one cell": {"cubic", func(s *sketch, by string) { s.F += by + "*exp(-1e6*(x - 1.93)^2)" }, 0},
		"velocity":      {"Robin", func(s *sketch, by string) { s.Velocity += by }, 0},
		"slope of k":    {"drift", func(s *sketch, by string) { s.K += by + "*x" }, 0},
		"k(u)":          {"k(x, u)", func(s *sketch, by string) { s.K += by + "*u" }, 0},
		"lower value":   {"cubic", func(s *sketch, by string) { s.Sides = "0" + by + "; sin(2)" }, 1},
		"upper value":   {"cubic", func(s *sketch, by string) { s.Sides += by }, 2},
		"lower flux":    {"no value", func(s *sketch, by string) { s.Sides = "flux -u^3" + by + "; flux 2" }, 1},
		"upper flux":    {"Robin", func(s *sketch, by string) { s.Sides += by }, 2},
		"interface":     {"layers", func(s *sketch, by string) { s.K = "if(x < 0.4, 8, 1" + by + ")" }, 3},
		"part of a side": {
			"plate", func(s *sketch, by string) { s.Sides += by + "*exp(-1e4*(x - 0.9)^2)" }, 4,
		},
		"corner of a cube": {"cube", func(s *sketch, by string) { s.F += by + "*(x*y*z)^40" }, 0},
	} {
		for _, by := range []string{" + 0.001", " - 0.001"} {
			known := handmade.KnownProblems[test.known]
			test.change(&known.Sketch, by)
			space := handmade.NewSpace(known.Sketch)
			v := judge(t, 3, space, space.Around(known.U, known.W, thin, thin))
			if got := v.shortPieces(); v.proved || !slices.Equal(got, []int{test.piece}) {
				t.Errorf("%s%s: pieces %v fall short, instead of %d", name, by, got, test.piece)
			}
		}
	}
}

// A barrier that rises from the axis has x·N < 0 only very near it.
func TestTheTipOfAConeMustPointOutward(t *testing.T) {
	for geometry, f := range map[grid.Geometry]string{grid.Cylindrical: "4", grid.Spherical: "6"} {
		space := handmade.NewSpace(sketch{Geometry: geometry, F: f, Sides: "1"})
		for barrier, want := range map[string]bool{"2 - x^2 - x/1000": true, "2 - x^2 + x/1000": false} {
			if got := judge(t, 1, space, space.Around("x^2", barrier, thin, thin)).proved; got != want {
				t.Errorf("in geometry %d, %s is proved: %v", geometry, barrier, got)
			}
		}
	}
}

func TestBoundsMustHoldForEveryValueOfAParameter(t *testing.T) {
	space := handmade.NewSpace(sketch{F: "-2*p", Sides: "0"})
	for ends, want := range map[[2]string]bool{
		{"0.999", "1.251"}: true, {"1.001", "1.251"}: false, {"0.999", "1.249"}: false,
	} {
		c := space.Between(ends[0]+"*x*(1 - x) - 1e-9", ends[1]+"*x*(1 - x) + 1e-9")
		if got := judge(t, 2, space, c).proved; got != want {
			t.Errorf("the solutions for p = %v are proved to be bounds: %v", ends, got)
		}
	}
}

func TestBoundsMustHoldBothSidesOfAJump(t *testing.T) {
	space := handmade.NewSpace(sketch{Domain: handmade.Square, Sides: "1; 0"})
	const ridge = "1e-3*(3 - x^2 - y^2)"
	for lower, want := range map[string]bool{"0": true, "(1 - x)/8": false} {
		if got := judge(t, 2, space, space.Between(lower+" - "+ridge, "1 - x + "+ridge)).proved; got != want {
			t.Errorf("%s is proved to be a lower bound: %v", lower, got)
		}
	}
}

// In each of these, all signs are right.
func TestEachHypothesisIsTested(t *testing.T) {
	const hill = "2 - x^2"
	for name, test := range map[string]struct {
		sketch
		upper, denial string // the lower bound is its negative
	}{
		"order":      {sketch{F: "-100*u", Sides: "flux 1000*u"}, "-1", Crossed},
		"negative k": {sketch{K: "-1", Sides: "0"}, "1 + x^2", "equation.k is not proved positive"},
		"k with a zero between the bounds": {
			sketch{K: "u^2", F: "100*u", Sides: "0"}, "1", "equation.k is not proved positive",
		},
		"k with a jump between the bounds": {
			sketch{K: "if(u < 0.1, 1, 2)", Sides: "0"}, hill, "equation.k is not proved to have a bounded slope",
		},
		"k with a cusp between the bounds": {
			sketch{K: "1 + sqrt(abs(u))", F: "100*u", Sides: "0"}, hill, "equation.k is not proved to have a bounded slope",
		},
		"f with a jump":  {sketch{F: "if(u < 0, -1, 1)", Sides: "0"}, hill, "equation.f is not proved defined"},
		"f with a pole":  {sketch{F: "1/u", Sides: "0"}, hill, "equation.f is not proved defined"},
		"f with a gap":   {sketch{F: "u*sqrt(u^2 - 0.25)", Sides: "0"}, hill, "equation.f is not proved defined"},
		"g with a jump":  {sketch{Sides: "0; flux if(u < 0, 9, -9)"}, hill, "boundary is not proved defined"},
		"g with a pole":  {sketch{Sides: "0; flux -9/u"}, hill, "boundary is not proved defined"},
		"f with a seam":  {sketch{F: "if(u < 0, u, 2*u)", Sides: "0"}, hill, ""},
		"f with a cusp":  {sketch{F: "sqrt(abs(u))", Sides: "0"}, hill, ""},
		"k(u) that fits": {sketch{K: "9 + u", Sides: "0"}, hill, ""},
	} {
		space := handmade.NewSpace(test.sketch)
		v := judge(t, 2, space, space.Around("0", test.upper, 1, 1))
		if v.proved != (test.denial == "") || !strings.HasPrefix(v.Hypothesis, test.denial) {
			t.Errorf("%s: pieces %v fall short, and the denial is %q", name, v.shortPieces(), v.Hypothesis)
		}
	}
}

// The jumps are on the knot 0.5 and beside it, and are no breaks. With the slope 0 there, no sign would notice a jump.
func TestFormulasThatAreSingularInSpaceAreRefused(t *testing.T) {
	for _, s := range []sketch{
		{K: "if(x*x < 0.25, 1, 2)"}, {K: "if(x*x <= 0.25, 1, 2)"}, {K: "if(x*x < 0.3, 1, 2)"}, {K: "if(x < p/2, 1, 2)"},
		{K: "x"}, {Velocity: "1/(x - 0.5)"}, {F: "0*log(x)"}, {Sides: "0*sqrt(-1)"},
	} {
		if s.Sides == "" {
			s.Sides = "0"
		}
		space := handmade.NewSpace(s)
		if judge(t, 2, space, space.Around("0", "2 - (x - 0.5)^2", 1, 1)).proved {
			t.Errorf("%+v is accepted", s)
		}
	}
}

func TestTheRangeIsKeptOnlyWhereItIsProved(t *testing.T) {
	const hill, valley = "2 - x^2", "4 + (x - 0.5)^2"
	unit := interval.Interval{Hi: 1}
	above, below := interval.Interval{Hi: inf}, interval.Interval{Lo: -inf, Hi: 1}
	for name, test := range map[string]struct {
		sketch
		guess, barrier string
		want           interval.Interval // of the unit interval
	}{
		"harmonic":      {sketch{Sides: "0; 1"}, "x", hill, unit},
		"a value below": {sketch{Sides: "-1e-30; 1"}, "x", hill, below},
		"a value above": {sketch{Sides: "0; 1 + 1e-30"}, "x", hill, above},
		"a sink":        {sketch{F: "0.001", Sides: "0"}, "0", hill, below},
		"a source":      {sketch{F: "-0.001", Sides: "1"}, "1", hill, above},
		"an outflow":    {sketch{Sides: "0; flux -0.001"}, "0", "1 + 3*x - x^2", below},
		"an inflow":     {sketch{Sides: "1; flux 0.001"}, "1", "1 + 3*x - x^2", above},
		"L above 0":     {sketch{F: "u - 0.5", Sides: "flux 0"}, "0.5", valley, unit},
		// Every constant from −0.01 to 0 is a solution.
		"nothing fixes the level": {sketch{F: "max(u, 0) + min(u + 0.01, 0)", Sides: "flux 0"}, "0", valley, below},
		"likewise above":          {sketch{F: "max(u - 1.01, 0) + min(u - 1, 0)", Sides: "flux 0"}, "1", valley, above},
	} {
		space := handmade.NewSpace(test.sketch)
		c := space.Around(test.guess, test.barrier, 0.01, 0.01)
		c.Range = unit
		if v := judge(t, 2, space, c); !v.proved || v.within != test.want || c.Range != unit {
			t.Errorf("%s: pieces %v fall short, and the range is %v", name, v.shortPieces(), v.within)
		}
		c.Clamp = unit
		if test.want != unit && judge(t, 2, space, c).proved {
			t.Errorf("%s: a clamp that the solution may leave is accepted", name)
		}
	}
}

func TestAClampMakesARootDefined(t *testing.T) {
	space := handmade.NewSpace(sketch{F: "12*sqrt(u)", Sides: "0; 1"})
	c := space.Around("x^4", "2 - x^2", 0.01, 0.01)
	if judge(t, 1, space, c).proved {
		t.Error("a root of a negative bound is accepted")
	}
	c.Clamp.Lo, c.Range.Lo = 0, 0
	c.Lower = space.Around("0", "2 - x^2", 0.01, 0).Lower
	c.Upper = space.Around("x", "2 - x^2", 0, 0.01).Upper
	if v := judge(t, 1, space, c); !v.proved || !v.Everywhere {
		t.Errorf("with a clamp, pieces %v fall short: %q, %+v", v.shortPieces(), v.Hypothesis, v.Uniqueness)
	}
}

// A prover keeps its formulas and its cover, and a proof its certificate.
func TestAProofDoesNotDependOnEarlierOrLaterCertificates(t *testing.T) {
	space := handmade.NewSpace(sketch{F: "sqrt(u)", Sides: "0"})
	prover, c := NewProver(locallink.Alone(), space.Layout), space.Around("0", "2 - x^2", 1, 1)
	c.Clamp.Lo, c.Range.Lo = 0, 0
	first, _, err := prover.Prove(c)
	if first == nil {
		t.Fatal("a true certificate is refused: ", err)
	}
	c.Clamp, c.Range = interval.Entire(), interval.Entire()
	if proof, failure, _ := prover.Prove(c); proof != nil || failure.Shortfall.IsNone() {
		t.Error("the first clamp is still used")
	}
	c.Upper.Tail[0] = -1
	if kept := first.Certificate(); kept.Upper.Tail[0] != 2 || kept.Range.Lo != 0 {
		t.Error("the proof's certificate has changed with the caller's")
	}
}

func TestWithoutABarrierTheShortfallBoundsTheResidual(t *testing.T) {
	space := handmade.NewSpace(sketch{F: "2 + x", Sides: "0.25; flux 2.5"})
	short, err := NewProver(locallink.Alone(), space.Layout).Measure(space.Between("x^2", "x^2"))
	if err != nil {
		t.Fatal(err)
	}
	want := append(slices.Clone(space.Mesh[0][0][1:]), 0.25, 0.5)
	for i, got := range slices.Concat(short...) {
		if math.Abs(got-want[i]) > 1e-8 {
			t.Errorf("box %d falls short by %v, and its residual is %v", i, got, want[i])
		}
	}
}

func TestTheBoxesHoldBothSplines(t *testing.T) {
	space := handmade.NewSpace(sketch{Sides: "0; 1"})
	proof, _, err := NewProver(locallink.Alone(), space.Layout).Prove(space.Around("x", "2 - x^2", thin, thin))
	if proof == nil {
		t.Fatal("a true certificate is refused: ", err)
	}
	knots := space.Mesh[0][0]
	for i, box := range proof.Boxes(0) {
		cell := interval.Interval{Lo: knots[i], Hi: knots[i+1]}
		between := interval.Interval{Lo: cell.Lo - 0.99*thin, Hi: cell.Hi + 0.99*thin}
		if !cell.Within(box[grid.X]) || !between.Within(box[grid.U]) || box[grid.U].Width() > cell.Width()+5*thin {
			t.Errorf("the cell %v has the box %v", cell, box)
		}
	}
}
