package model

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

var of, plus, minus, times, over = oracle.Of, oracle.Add, oracle.Sub, oracle.Mul, oracle.Div

// chebyshevPoints are those of [−1, 1], ascending.
var chebyshevPoints = func() (points [nodes]*big.Float) {
	for i := range points {
		points[i] = oracle.Neg(oracle.Cos(times(oracle.Pi(), of(float64(2*i+1)/16))))
	}
	return points
}()

// lagrange returns the Taylor coefficients at t of the polynomial that is 1 at Chebyshev point i and 0 at the others.
func lagrange(i int, t float64) []*big.Float {
	c := []*big.Float{of(1)}
	for j, root := range chebyshevPoints {
		if j == i {
			continue
		}
		c = append(c, of(0))
		for k := len(c) - 1; k >= 0; k-- {
			c[k] = times(c[k], minus(of(t), root))
			if k > 0 {
				c[k] = plus(c[k], c[k-1])
			}
			c[k] = over(c[k], minus(chebyshevPoints[i], root))
		}
	}
	return c
}

// weightsAt returns Taylor coefficient j of each of those polynomials.
func weightsAt(t float64, j int) oracle.BSplines {
	w := oracle.BSplines{Count: nodes}
	for i := range nodes {
		w.Values = append(w.Values, lagrange(i, t)[j])
	}
	return w
}

func TestTheLebesgueConstantIsBounded(t *testing.T) {
	for i := range 33 { // the greatest is at the ends
		sum := of(0)
		for _, w := range weightsAt(float64(i)/32, 0).Values {
			sum = plus(sum, oracle.Abs(w))
		}
		if sum.Cmp(of(lebesgue)) > 0 {
			t.Errorf("the Lebesgue function reaches %v", sum)
		}
	}
}

func TestMarkovsNumbersAreTheTaylorCoefficientsAtOne(t *testing.T) {
	// T_k₊₁(1 + h) = 2·(1 + h)·T_k − T_k₋₁
	c := [nodes][nodes]float64{{1}, {1, 1}}
	for k := 1; k < nodes; k++ {
		for j := range nodes {
			if k > 1 {
				c[k][j] = 2*c[k-1][j] - c[k-2][j]
			}
			if k > 1 && j > 0 {
				c[k][j] += 2 * c[k-1][j-1]
			}
			if markov(k, j) != c[k][j] {
				t.Errorf("coefficient %d of T%d is %v, not %v", j, k, c[k][j], markov(k, j))
			}
		}
	}
}

// fitted returns the interpolant of the same values in every lane.
func fitted(axes int, value func(node int) interval.Interval) *interpolant {
	w := newWorkspace(axes)
	values, p := spline.NewSpan(w.size), w.newInterpolant()
	for node := range w.size / lanes {
		values.Cut(node*lanes, lanes).Fill(value(node))
	}
	p.fit(values)
	return p
}

// At a corner of the box a polynomial equals a Bernstein coefficient, so the bounds are often attained there.
// Then only the allowance for rounding keeps them true.
func TestInterpolantsHoldTheirCornersAndTheirDerivativesThere(t *testing.T) {
	r := rand.New(rand.NewPCG(63, 1))
	var weights [2][nodes]oracle.BSplines
	for j := range nodes {
		weights[0][j], weights[1][j] = weightsAt(-1, j), weightsAt(1, j)
	}
	var jet [nodes]vector.Span
	for j := range jet {
		jet[j] = spline.NewSpan(lanes)
	}
	for run := range 400 {
		axes := []int{1, 1, 1, 1, 2, 2, 2, 2, 2, 3}[run%10]
		size, radius := []float64{1, 1, 1e-320, 1e290}[r.IntN(4)], []float64{0, 0, 1e-9, 3}[r.IntN(4)]
		slope, noise, end, along, j := r.NormFloat64(), float64(r.IntN(2)), r.IntN(2), r.IntN(axes), 1+r.IntN(nodes-1)
		values := make([]interval.Interval, 1<<(3*axes))
		for node := range values {
			middle := noise * r.NormFloat64()
			for axis := range axes {
				middle += slope * oracle.Float(chebyshevPoints[node>>(3*axis)%nodes])
			}
			values[node] = interval.Interval{Lo: size * (middle - radius), Hi: size * (middle + radius)}
		}
		p := fitted(axes, func(node int) interval.Interval { return values[node] })
		p.jet(&jet, along)
		for _, flip := range []int{0, 1} {
			// Ends that alternate like the weights' signs make the corner's value least or greatest.
			extreme := func(node int) *big.Float {
				return of([]float64{values[node].Lo, values[node].Hi}[(node+node>>3+node>>6+flip)%2])
			}
			corner := []oracle.BSplines{weights[end][0], weights[end][0], weights[end][0]}[:axes]
			if want, got := oracle.SplineSum(corner, extreme), p.bounds.At(5); !oracle.Between(got.Lo, want, got.Hi) {
				t.Fatalf("run %d: a corner has %v, which is not in %v", run, want, got)
			}
			corner[along] = weights[end][j]
			if want, got := oracle.SplineSum(corner, extreme), jet[j].At(5); !oracle.Between(got.Lo, want, got.Hi) {
				t.Fatalf("run %d: coefficient %d is %v, which is not in %v", run, j, want, got)
			}
		}
	}
}

func TestOneBadValueLeavesNoBound(t *testing.T) {
	for _, bad := range []interval.Interval{
		vector.Undefined(), interval.Entire(), {Hi: math.Inf(1)}, {Lo: math.Inf(-1)}, {Lo: math.MaxFloat64, Hi: math.Inf(1)},
	} {
		for _, where := range []int{0, 1, 63} {
			p := fitted(2, func(node int) interval.Interval {
				if node == where {
					return bad
				}
				return interval.Point(1)
			})
			mean := spline.NewSpan(lanes)
			p.mean(mean)
			if p.bounds.Defined(0) || mean.Defined(0) {
				t.Errorf("%v at node %d gives %v, with the mean %v", bad, where, p.bounds.At(0), mean.At(0))
			}
		}
	}
}

// The oracle takes central differences along a polynomial u(t), with x = x₀ + t/4.
func TestTaylorCoefficientsAreThoseOfTheFormula(t *testing.T) {
	const step = 0x1p-38
	r, judged := rand.New(rand.NewPCG(63, 2)), 0
	formulas := []oracle.Formula{
		{Text: "erf(u) + 2*erfc(u*x)", At: func(u, x *big.Float) *big.Float {
			return plus(oracle.Erf(u), times(of(2), oracle.Erfc(times(u, x))))
		}},
		{Text: "asinh(u) + log10(u)", At: func(u, _ *big.Float) *big.Float { return plus(oracle.Asinh(u), oracle.Log10(u)) }},
	}
	for len(formulas) < 200 {
		formulas = append(formulas, oracle.RandomFormula(r, 2))
	}
	for _, f := range formulas {
		x, u := r.Float64(), [nodes]float64{0.5 + r.Float64()}
		inputs := map[expr.Var]float64{grid.X: x, jetVar(grid.X, 1): 0.25, Value(0).Var: u[0]}
		for j := 1; j < nodes; j++ {
			u[j] = r.NormFloat64() / 4
			inputs[jetVar(Value(0).Var, j)] = u[j]
		}
		j := 1 + r.IntN(nodes)
		p := newProgram(1, newExpansion(0).coefficient(formula(f.Text), j))
		for v, value := range inputs {
			*p.Input(v) = vector.Thin([]float64{value})
		}
		p.Run(1)
		// Σ (−1)ⁱ·f((j/2 − i)·h)/(i!·(j − i)!·hʲ)
		want, weight := of(0), over(oracle.PowInt(of(step), -j), of(0).SetInt(new(big.Int).MulRange(1, int64(j))))
		for i := 0; i <= j && want != nil; i++ {
			at, sum := of((float64(j)/2-float64(i))*step), of(0)
			for k := nodes - 1; k >= 0; k-- {
				sum = plus(times(sum, at), of(u[k]))
			}
			if value := f.At(sum, plus(of(x), times(at, of(0.25)))); value != nil {
				want, weight = plus(want, times(weight, value)), over(times(weight, of(float64(i-j))), of(float64(i+1)))
			} else {
				want = nil
			}
		}
		if got := p.Output(0).At(0); want != nil && got.IsBounded() {
			judged++
			if room := 1e-14 * (1 + got.Mag()); !oracle.Between(got.Lo-room, want, got.Hi+room) {
				t.Errorf("coefficient %d of %s is %v, not %v", j, f.Text, want, got)
			}
		}
	}
	if judged < 150 {
		t.Errorf("only %d coefficients were judged", judged)
	}
}

// The widths of the real matrices' entries hide the rounding of the sums. This matrix has none, so only sumError covers it.
func TestATransformAllowsForTheRoundingOfItsSums(t *testing.T) {
	r := rand.New(rand.NewPCG(63, 2))
	var m matrix
	for k := range nodes {
		for i := range nodes {
			m[k][i] = interval.Point(1 - r.Float64()/8)
		}
	}
	rounded, p := newTransform(m), newWorkspace(1).newInterpolant()
	allowed := of(rounded.roundoff[1].Hi) // for values of at most 1
	for range 200 {
		for i := range p.z {
			p.z[i] = 1 - r.Float64()/8
		}
		for at, got := range p.apply(&rounded) {
			k, lane, sum := at/lanes, at%lanes, of(0)
			for i, entry := range m[k] {
				sum = plus(sum, times(of(entry.Lo), of(p.z[i*lanes+lane])))
			}
			if off := oracle.Abs(minus(of(got), sum)); off.Cmp(allowed) > 0 {
				t.Fatalf("coefficient %d is off by %.3g, and %.3g is allowed", k, off, allowed)
			}
		}
	}
}
