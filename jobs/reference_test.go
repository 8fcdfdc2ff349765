package jobs

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/isa"
	"github.com/pincer/pincer/test/oracle"
)

// The values of the model problem at its centre, by Newton's method in 50 digits.
const (
	model30 = "0.8734454680354119526542"
	model40 = "0.8733048056938912909420"
	model20 = "0.9001005753046646946713"
	slower  = "0.8845301601213450743102" // f = 0.9(u + u²)
	faster  = "0.8626510427938119015833" // f = 1.1(u + u²)
)

const (
	byMultigrid = "solver.method=multigrid; solver.start=; solver.tolerance="
	bratu       = "grid.points=[63,63]; boundary.all=0; equation.f="
	stiff       = "grid.points=[40,25]; grid.domain=[[0,1],[0,0.5]]; equation.f=100*sinh(u); " +
		"boundary.all=0; boundary.xmin=3; output.probes=[[4,13]]"
	fin = "grid.points=[30,10]; grid.domain=[[0,2],[0,0.5]]; " +
		"equation.f=0.1*(u^4 - 1); equation.k=1 + x; boundary.all={flux=0}; " +
		"boundary.xmin=3; boundary.ymax={transfer=2, ambient=1}; output.probes=[[31,0]]"
	disc = "grid.points=[41,41]; grid.domain=[[-1,1],[-1,1]]; grid.inside=x^2 + y^2 < 0.9; equation.f=2.5*u/(0.1 + u)"
)

var references = []struct{ set, value string }{
	{"grid.points=[30,30]", model30},
	{"grid.points=[40,40]", model40},
	{"grid.points=[20,20,20]", model20},
	{"equation.f=0.9*(u + u^2)", slower},
	{"equation.f=1.1*(u + u^2)", faster},
	{bratu + "-6*exp(u)", "0.7970690006328945841607"},
	{bratu + "-6.8*exp(u)", "1.324807556219828397053"},
	{stiff, "0.9515604398586951498062"},
	{fin, "1.171868698562308576199"},
	{disc, "0.5021847092013316771257"},
}

func sameBits(a, b solved) bool {
	return slices.Equal(a.lower, b.lower) && slices.Equal(a.upper, b.upper)
}

func TestIterationCountsOnAnyNumberOfRanks(t *testing.T) {
	for _, c := range []struct {
		set        string
		iterations int
		value      string
	}{
		{"grid.points=[30,30]", 1226, model30},
		{"grid.points=[40,40]; solver.method=zebra", 1075, model40},
		{"grid.points=[40,40]", 2146, model40},
		{"grid.points=[20,20,20]; solver.tolerance=1e-4; solver.method=zebra", 272, model20},
		{"grid.points=[20,20,20]; solver.tolerance=1e-4", 407, model20},
	} {
		t.Run(c.set, func(t *testing.T) {
			t.Parallel()
			alone := trial{set: c.set}.proved(t)
			alone.holds(t, c.value)
			for ranks := 1; ranks <= 8 && (ranks < 4 || !testing.Short()); ranks++ {
				if s := (trial{set: c.set, ranks: ranks}).proved(t); s.Iterations != c.iterations || !sameBits(s, alone) {
					t.Errorf("%d ranks: %d iterations, the same bits as one rank: %v", ranks, s.Iterations, sameBits(s, alone))
				}
			}
			trial{set: c.set + "; solver.mode=barrier-free", ranks: 3}.proved(t).holds(t, c.value)
		})
	}
}

func TestMultigridHoldsTheReferenceValuesToTheLastBits(t *testing.T) {
	for _, c := range references {
		t.Run(c.set, func(t *testing.T) {
			alone := trial{set: c.set + "; " + byMultigrid}.proved(t)
			alone.holds(t, c.value)
			t.Log(alone.MaxWidth, alone.Iterations)
			if p := alone.Probes[0]; p.Upper-p.Lower > 1e-13 {
				t.Errorf("the probe %v is wide", p)
			}
			if !sameBits(alone, trial{set: c.set + "; " + byMultigrid, ranks: 3}.proved(t)) {
				t.Error("three ranks give other bits than one")
			}
		})
	}
}

func TestRelaxationHoldsTheReferenceValuesWithoutAStartBox(t *testing.T) {
	for _, c := range references {
		for _, how := range []string{"solver.method=zebra", "solver.mode=barrier-free"} {
			t.Run(c.set+how, func(t *testing.T) {
				t.Parallel()
				trial{set: c.set + "; solver.start=; solver.tolerance=1e-5; " + how, ranks: 2}.proved(t).holds(t, c.value)
			})
		}
	}
}

func TestEveryVariantOfRelaxationConverges(t *testing.T) {
	const small = "grid.points=[9,7]; solver.tolerance=1e-9; "
	for _, problem := range []string{"equation.k=1", "equation.k=1 + x; boundary.xmax={transfer=1, ambient=0.5}",
		"grid.points=[12]", "grid.points=[4,5,3]"} {
		exact := trial{set: small + problem + "; " + byMultigrid}.proved(t)
		for variant := range 3 * 3 * 2 * 2 {
			set := fmt.Sprintf("%s; solver.method=%s; solver.operator=%s; solver.jacobian=%s; solver.mode=%s", small+problem,
				relaxMethods[variant%3], operators[variant/3%3], []string{"derivative",
					"slope"}[variant/9%2], []string{"barrier", "barrier-free"}[variant/18])
			s := trial{set: set, ranks: 2}.proved(t)
			for at := range s.lower {
				if s.lower[at] > exact.upper[at] || s.upper[at] < exact.lower[at] || s.upper[at]-s.lower[at] >= 1e-9 {
					t.Fatalf("%s: [%v, %v] at offset %d, where multigrid has %v", set, s.lower[at], s.upper[at], at, exact.lower[at])
				}
			}
			if variant < 18 && !sameBits(s, trial{set: set}.proved(t)) {
				t.Errorf("%s: two ranks give other bits than one", set)
			}
		}
	}
}

func TestEveryKernelGivesTheSameBits(t *testing.T) {
	defer isa.Use(isa.Current())
	const briefly = "; solver.start=[0,3]; solver.max_iterations=40"
	for _, set := range []string{
		stiff + briefly, fin + briefly + "; solver.method=zebra", disc + briefly +
			"; solver.operator=krawczyk; solver.jacobian=slope",
		bratu + "-6*exp(u); " + byMultigrid, fin + "; " + byMultigrid, "grid.points=[20,11,13]; " + byMultigrid,
	} {
		var first solved
		for _, kernels := range isa.Supported() {
			isa.Use(kernels)
			s := trial{set: set}.run(t)
			if first.Result == nil {
				first = s
			}
			if s.lower == nil || !sameBits(s, first) {
				t.Errorf("%s: %v differs from %s", set, kernels, first.Kernel)
			}
		}
	}
}

func TestABadNetworkCostsOnlyTime(t *testing.T) {
	faults := locallink.Faults{Lose: 0.05, Repeat: 0.1, Reorder: 0.1, MaxPacket: 512, Seed: 7}
	for _, set := range []string{"grid.points=[8,8]; solver.tolerance=1e-4", byMultigrid} {
		if !sameBits(trial{set: set}.proved(t), trial{set: set, ranks: 3, faults: faults}.proved(t)) {
			t.Errorf("%s: the bits differ", set)
		}
	}
	trial{set: "solver.mode=barrier-free", ranks: 3, faults: faults}.proved(t).holds(t, model30)
}

func TestMoreRanksThanRows(t *testing.T) {
	for _, how := range []string{"solver.method=red-black", "solver.method=zebra", "solver.method=jacobi", byMultigrid} {
		set := "grid.points=[6,3]; " + how
		if !sameBits(trial{set: set}.proved(t), trial{set: set, ranks: 7}.proved(t)) {
			t.Errorf("%s: the bits differ", set)
		}
	}
	trial{set: "grid.points=[6,3]; solver.mode=barrier-free", ranks: 7}.proved(t)
}

func TestARangeIsEnclosedWithinOnePercent(t *testing.T) {
	const ranged = "parameters.rate=[0.9,1.1]; equation.f=rate*(u + u^2); solver.tolerance=; "
	apart := oracle.Float(oracle.Sub(oracle.Decimal(slower), oracle.Decimal(faster)))
	for _, how := range []string{byMultigrid, "solver.method=red-black",
		"solver.method=zebra; solver.operator=krawczyk", "solver.mode=barrier-free"} {
		s := trial{set: ranged + how, ranks: 2}.proved(t)
		s.holds(t, slower)
		s.holds(t, faster)
		if width := float64(s.Probes[0].Upper - s.Probes[0].Lower); width > 1.01*apart {
			t.Errorf("%s: the width %g is more than 1%% over %g", how, width, apart)
		}
	}
}
