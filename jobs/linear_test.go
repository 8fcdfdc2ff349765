package jobs

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

// A system is a small one for a test, row after row.
type system struct {
	n    int
	a, b []float64
}

func newSystem(n int, entry func(i, j int) float64) system {
	s := system{n: n}
	for i := range n {
		for j := range n {
			s.a = append(s.a, entry(i, j))
		}
		s.b = append(s.b, 1+float64(i%7)/3)
	}
	return s
}

func csvOf(values []float64, columns int) (text string) {
	for row := range slices.Chunk(values, columns) {
		text += strings.ReplaceAll(strings.Trim(fmt.Sprint(row), "[]"), " ", ",") + "\n"
	}
	return text
}

func (s system) trial(t *testing.T, ranks int, set string) trial {
	c := trial{text: "kind = 'linear'\n[system]\nmatrix = 'a.csv'\nrhs = 'b.csv'\n", dir: t.TempDir(), ranks: ranks, set: set}
	write(t, c.dir, "a.csv", csvOf(s.a, s.n))
	write(t, c.dir, "b.csv", csvOf(s.b, len(s.b)/s.n))
	return c
}

func (s solved) encloses(t *testing.T, x []*big.Rat) {
	t.Helper()
	for i := range x {
		if !oracle.Holds(s.lower[i], x[i], s.upper[i]) || !(s.lower[i] <= s.x[i] && s.x[i] <= s.upper[i]) {
			t.Fatalf("x[%d] = %s is not in [%v, %v]\n%s", i+1, x[i].FloatString(30), s.lower[i], s.upper[i], s.Text())
		}
	}
}

func (s solved) isTight(t *testing.T) {
	t.Helper()
	if size := max(-slices.Min(s.x), slices.Max(s.x)); !(float64(s.MaxWidth) <= 1e-15*size) {
		t.Errorf("x reaches %g\n%s", size, s.Text())
	}
}

func TestPublicMatrices(t *testing.T) {
	t.Parallel()
	dir := need.Data(t, "matrices")
	job := func(name string, ranks int) trial {
		return trial{text: fmt.Sprintf("kind = 'linear'\nsystem.matrix = %q", filepath.Join(dir, name+".mtx")), ranks: ranks}
	}
	for _, name := range []string{"west0067", "bfwa62", "pts5ldd03", "494_bus", "bp_1200", "nnc1374", "olm500", "west0479"} {
		one, three := job(name, 1).proved(t), job(name, 3).proved(t)
		one.isTight(t)
		three.isTight(t)
		if one.Determinant.Sign != three.Determinant.Sign ||
			math.Abs(float64(one.Determinant.Log10-three.Determinant.Log10)) > 1e-4 || one.BackwardError > 0x1p-52 {
			t.Error(one.Text(), three.Text())
		}
	}
	for _, ranks := range []int{1, 3} {
		job("gent113", ranks).run(t).says(t, Stalled, "singular")
		for name, words := range map[string]string{"ash219": "ash219.mtx:14: the matrix is not square",
			"young1c": "young1c.mtx:1: the matrix is complex"} {
			if _, err := job(name, ranks).try(t); err == nil || ExitCode(err) != 2 || !strings.Contains(err.Error(), words) {
				t.Error(name, err)
			}
		}
	}
}

func TestTheExactSolutionLiesInside(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(8, 8))
	for round := range cases(120) {
		n, sparseness := 1+random.IntN(14), random.Float64()*0.6
		scales := make([]float64, 2*n)
		for i := range scales {
			scales[i] = math.Pow(10, float64(round%3*6)*(2*random.Float64()-1))
		}
		s := newSystem(n, func(i, j int) float64 {
			if random.Float64() < sparseness {
				return 0
			}
			return scales[i] * random.NormFloat64() * scales[n+j]
		})
		if round < 11 {
			s = newSystem(round+1, func(i, j int) float64 { return 1 / float64(i+j+1) })
		}
		c := s.trial(t, 1+round%4, "")
		x, determinant := oracle.Eliminate(oracle.Rats(s.a), oracle.Rats(s.b))
		if x == nil {
			c.run(t).says(t, Stalled, "singular")
			continue
		}
		got := c.proved(t)
		got.encloses(t, x)
		got.isTight(t)
		if size, _ := determinant.Float64(); got.Determinant.Sign != determinant.Sign() ||
			math.Abs(float64(got.Determinant.Log10)-math.Log10(math.Abs(size))) > 0.01 {
			t.Errorf("the determinant is %g\n%s", size, got.Text())
		}
	}
}

func TestASingularMatrixIsNeverProved(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 8))
	for round := range cases(40) {
		n := []int{3, 9, 40, 110}[round%4]
		s := newSystem(n, func(i, j int) float64 {
			if round%8 > 3 && max(i-j, j-i) > 1 {
				return 0
			}
			return float64(1 + random.IntN(99))
		})
		for i := range n { // the rows sum to zero
			s.a[i*n+i] -= floats.Sum(s.a[i*n:][:n])
		}
		for _, set := range []string{"", "solver.verify=false"} {
			if got := s.trial(t, 1+round%3, set).run(t); got.Exists || got.lower != nil || len(got.x) != n ||
				got.ExitCode() != 4 || !strings.Contains(got.Message, "singular") {
				t.Fatal(set, got.Text())
			}
		}
	}
}

func TestBlocksBandsAndSeveralRightHandSides(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 8))
	for round, c := range []struct {
		n, below, above, sides int
		diagonal               float64
		banded                 bool
	}{
		{96, 96, 96, 1, 0, false}, {97, 97, 97, 30, 0, false}, {215, 215, 215, 3, 0, false}, {530, 530, 530, 1, 0, false},
		{200, 1, 1, 2, 9, true}, {200, 0, 0, 1, 9, true}, {200, 5, 2, 1, 19,
			true}, {200, 0, 3, 1, 9, true}, {100, 3, 4, 2, 0, false},
	} {
		// With whole numbers throughout, the solution is known.
		s, want := newSystem(c.n, func(i, j int) float64 {
			switch {
			case i-j > c.below || j-i > c.above:
				return 0
			case i == j && c.diagonal > 0:
				return 40 * c.diagonal
			}
			return float64(random.IntN(101) - 50)
		}), mat.NewDense(c.n, c.sides, nil)
		want.Apply(func(int, int, float64) float64 { return float64(random.IntN(9) - 4) }, want)
		var b mat.Dense
		b.Mul(mat.NewDense(c.n, c.n, s.a), want)
		s.b = b.RawMatrix().Data
		job := s.trial(t, 1+round%3*2, "")
		job.faults = locallink.Faults{Lose: 0.02 * float64(round%2)}
		got := job.proved(t)
		got.encloses(t, oracle.Rats(want.RawMatrix().Data))
		got.isTight(t)
		log, sign := mat.LogDet(mat.NewDense(c.n, c.n, s.a))
		for _, job.set = range []string{"solver.verify=false", "solver.verify=false; solver.refine=never",
			"solver.verify=false; solver.refine=always"} {
			rough, tolerance := job.run(t), map[bool]float64{false: 1e-7, true: 1e-20}[strings.HasSuffix(job.set, "always")]
			if rough.Status != Converged || rough.Exists || rough.lower != nil ||
				!mat.EqualApprox(mat.NewDense(c.n, c.sides, rough.x), want, tolerance) ||
				got.Banded != c.banded || rough.Banded != (c.below < c.n) || float64(rough.Determinant.Sign) != sign ||
				math.Abs(float64(rough.Determinant.Log10)*math.Ln10-log) > 1e-6 {
				t.Errorf("%+v, %s\n%s%s", c, job.set, got.Text(), rough.Text())
			}
		}
	}
}

func TestThePublishedFormNeedsItsLeadingMinors(t *testing.T) {
	t.Parallel()
	for _, reach := range []int{1, 130} {
		s := newSystem(130, func(i, j int) float64 {
			if max(i-j, j-i) > reach {
				return 0
			}
			return 1 / (0.1 + float64((i-j)*(i-j)))
		})
		for _, ranks := range []int{1, 3} {
			published, pivoted := s.trial(t, ranks, "solver.variant=published").proved(t), s.trial(t, ranks, "").proved(t)
			if !slices.Equal(published.x, pivoted.x) {
				t.Error(published.Text(), pivoted.Text())
			}
		}
		s.a[0] = 0
		s.trial(t, 2, "solver.variant=published").run(t).says(t, Stalled, "row 1 is zero")
		s.trial(t, 2, "").proved(t)
	}
}

// fromIdentity turns A into I − A.
func fromIdentity(a []*big.Rat, n int) []*big.Rat {
	for at := range a {
		a[at].Neg(a[at])
		if at%(n+1) == 0 {
			a[at].Add(a[at], big.NewRat(1, 1))
		}
	}
	return a
}

// corner returns the numbers, each moved by the whole uncertainty in some direction.
func corner(values []float64, uncertainty *big.Rat, up func(at int) bool) []*big.Rat {
	moved := oracle.Rats(values)
	for at, x := range moved {
		by := new(big.Rat).Abs(x)
		if up(at) {
			x.Add(x, by.Mul(by, uncertainty))
		} else {
			x.Sub(x, by.Mul(by, uncertainty))
		}
	}
	return moved
}

func TestUncertainSystems(t *testing.T) {
	t.Parallel()
	random, uncertainty := rand.New(rand.NewPCG(5, 8)), big.NewRat(1, 1000)
	for round := range cases(12) {
		n, fixedPoint, positive := []int{2, 5, 32}[round%3], round/3%2 == 1, round/6%2 == 0
		// m is A itself for the fixed point, and else I − A.
		m := newSystem(n, func(i, j int) float64 {
			if n > 9 && max(i-j, j-i) > 1 {
				return 0
			} else if positive {
				return 0.19 * random.Float64()
			}
			return 0.38*random.Float64() - 0.19
		})
		s, set := m, "system.uncertainty=0.001; solver.method=fixed-point; solver.mode="+[]string{"barrier",
			"barrier-free"}[round%2]
		if !fixedPoint {
			s, set = newSystem(n, func(i,
				j int) float64 {
				return float64(max(1-(i-j)*(i-j), 0)) - m.a[i*n+j]
			}), "system.uncertainty=0.001"
		}
		got := s.trial(t, 1+round%4, set).proved(t)
		var extremes [][]*big.Rat
		for k := range 4 {
			choose := func(greatest bool) func(int) bool {
				return func(int) bool { return k == 0 && greatest || k == 1 && !greatest || k > 1 && random.IntN(2) == 0 }
			}
			a := corner(s.a, uncertainty, choose(fixedPoint))
			if fixedPoint {
				a = fromIdentity(a, n)
			}
			x, _ := oracle.Eliminate(a, corner(s.b, uncertainty, choose(true)))
			got.encloses(t, x)
			extremes = append(extremes, x)
		}
		if spread, _ := new(big.Rat).Sub(extremes[0][0], extremes[1][0]).Float64(); positive &&
			got.upper[0]-got.lower[0] > 1.02*spread {
			t.Errorf("x[1] spreads by only %g\n%s", spread, got.Text())
		}
	}
	newSystem(2, func(i, j int) float64 { return 1 + 0.01*float64(i*j) }).trial(t, 1,
		"system.uncertainty=0.003").run(t).says(t, Stalled, "within system.uncertainty")
}

func TestTheFixedPoint(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(6, 8))
	s := newSystem(23, func(int, int) float64 { return float64(random.IntN(5)/4) * float64(random.IntN(65)-32) / 128 })
	x, _ := oracle.Eliminate(fromIdentity(oracle.Rats(s.a), s.n), oracle.Rats(s.b))
	one := s.trial(t, 1, "solver.method=fixed-point").proved(t)
	for _, ranks := range []int{2, 5, 30} {
		c := s.trial(t, ranks, "solver.method=fixed-point")
		if many := c.proved(t); !slices.Equal(many.lower, one.lower) ||
			!slices.Equal(many.upper, one.upper) || many.Iterations != one.Iterations {
			t.Error(one.Text(), many.Text())
		}
		c.set += "; solver.mode=barrier-free"
		free := c.proved(t)
		free.encloses(t, x)
		if free.MaxWidth > 1e-13 || free.BackwardError > 1e-15 {
			t.Error(free.Text())
		}
	}
	short := s.trial(t, 2, "solver.method=fixed-point; solver.max_iterations=3").run(t)
	short.says(t, Limit, "max_iterations")
	short.encloses(t, x)
	s.trial(t, 2, "solver.method=fixed-point; solver.tolerance=1e-30").run(t).says(t, Stalled, "solver.tolerance")
	for _, a := range [][]float64{{0, 1, 1, 0}, {0.5, -0.6, 0.6, 0.5},
		{0.25, 0.5, 0.75, 0.5}, {1, 0, 0, 0.9}, {0, 1e300, 1e300, 0}} {
		system{2, a, []float64{1, 1}}.trial(t, 2, "solver.method=fixed-point").run(t).says(t, Stalled, "spectral radius")
	}
	system{2, []float64{0.5, 1e30, 0, 0.5}, []float64{0, 1}}.trial(t, 2,
		"solver.method=fixed-point").proved(t).encloses(t, oracle.Rats([]float64{4e30, 2}))
}

func TestExtremeSizesGiveNoWrongBound(t *testing.T) {
	t.Parallel()
	for _, scale := range []float64{5e-324, 1e-310, 1e-160, 1e160, 3e307} {
		for _, n := range []int{3, 40} {
			for _, b := range []float64{1, scale, 0} {
				s := newSystem(n, func(i, j int) float64 { return scale * float64(max(3-2*(i-j)*(i-j), 0)) })
				s.b = slices.Repeat([]float64{b}, n)
				if got := s.trial(t, 1, "").run(t); got.Exists {
					x, _ := oracle.Eliminate(oracle.Rats(s.a), oracle.Rats(s.b))
					got.encloses(t, x)
				} else if got.Status != Stalled || scale == 1e-160 || scale == 1e160 {
					t.Error(scale, n, b, got.Text())
				}
			}
		}
	}
}
