package chebyshev

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

func isIn(x *exact.Number, s Span) bool {
	return x != nil && x.Lo().Cmp(big.NewFloat(s.Lo)) >= 0 && x.Hi().Cmp(big.NewFloat(s.Hi)) <= 0
}

func TestSpansHoldTheExactResult(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() float64 {
		exponent := []int{0, 0, 30, -520, -1000, -1070, 510, 1020}[random.IntN(8)] + random.IntN(4)
		return math.Ldexp([]float64{0, 1, -1, 2*random.Float64() - 1, 2*random.Float64() - 1}[random.IntN(5)], exponent)
	}
	for range 20000 {
		a, b, c := draw(), draw(), draw()
		x, y := Point(a), Point(b).Hull(Point(c))
		for name, op := range map[string]struct {
			got  Span
			want func(a, b *exact.Number) *exact.Number
		}{"+": {x.Add(y), exact.Add}, "-": {x.Sub(y), exact.Sub}, "*": {x.Mul(y), exact.Mul}, "/": {x.Div(y), exact.Div}} {
			want := op.want(x.Number(), y.Number())
			if want == nil && op.got.IsFinite() || want != nil && !isIn(want, op.got) {
				t.Fatalf("%v %s %v is not in %v", x, name, y, op.got)
			}
		}
	}
}

// at returns the polynomial's value, by T_{i+1} = 2ξ·T_i − T_{i−1}.
func (p polynomial) at(point [3]float64) *exact.Number {
	var ts [3][]*exact.Number
	for axis, xi := range point {
		ts[axis] = []*exact.Number{Point(1).Number(), Point(xi).Number()}
		for i := 1; i < p.size[axis]; i++ {
			ts[axis] = append(ts[axis], exact.Sub(exact.Mul(Point(2*xi).Number(), ts[axis][i]), ts[axis][i-1]))
		}
	}
	total := Point(0).Number()
	for i, c := range p.terms {
		total = exact.Add(total, exact.Mul(exact.Mul(Point(c).Number(), ts[0][i[0]]), exact.Mul(ts[1][i[1]], ts[2][i[2]])))
	}
	return total
}

func (m *Model) holds(value *exact.Number, point [3]float64) bool {
	return isIn(value, m.values) && isIn(exact.Sub(value, m.at(point)), within(m.radius))
}

func drawPoint(random *rand.Rand) (point [3]float64) {
	for axis := range point {
		point[axis] = []float64{-1, 1, 2*random.Float64() - 1}[random.IntN(3)]
	}
	return point
}

var scope = expr.Scope{"x": expr.Variable(0), "y": expr.Variable(1), "z": expr.Variable(2), "p": expr.Variable(3)}

func parse(t *testing.T, text string) *expr.Node {
	n, err := expr.Parse(text, scope)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// onCube returns a formula's model where each of x, y and z is 1/2 + radius·ξ, and p is in a range.
func onCube(n *expr.Node, radius, cutoff float64, p Span) *Model {
	ar := Arithmetic{Cutoff: cutoff}
	return ar.Evaluate(n, func(v expr.Var) *Model {
		if v == 3 {
			return Constant(p)
		}
		return Linear(int(v), Point(0.5), Point(radius), undefined)
	}).Sharpened()
}

var (
	smooth = []string{
		"x*y - z^3 + 0.1", "(x + y)^9", "x/(y + z)", "x^-3", "exp(3*x*y)", "log(x + z)", "sqrt(x + y)", "(x + z)^1.7", "x^y",
		"sin(5*x - y)", "cos(7*x*z)", "tan(x + y/4)", "atan(3*x - y)", "sinh(2*x - z)", "cosh(x - 3*y)", "tanh(2*x - y)",
		"asinh(3*x + y)", "erf(2*x - y)", "erfc(x + y)", "max(x, y - 2)*min(y, z + 2)", "if(x < 2, y^2, z)",
	}
	rough = []string{
		"abs(x - y)", "max(x^2, y/2)", "min(x, z)", "if(x < y, x^2, z + 1)", "sqrt(max(x - y, 0))", "max(x - 0.5, 0)^1.5",
		"p*exp(x) - y/p", "(x + y)^p", "1/(1 + exp(3000*x))",
	}
)

func TestModelsHoldTheirFunctions(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, text := range append(rough, smooth...) {
		n := parse(t, text)
		for trial := range 12 {
			radius := []float64{0.375, 0x1p-4, 0x1p-9, 0x1p-30}[trial%4]
			m := onCube(n, radius, []float64{0x1p-10, 0x1p-28, 0x1p-56}[trial%3], Span{1.25, 1.5})
			if m == nil {
				t.Fatalf("%s is undefined within %v", text, radius)
			}
			for range 6 {
				point, p := drawPoint(random), 1.25+float64(random.IntN(3))/8
				value := Site(func(v expr.Var) *exact.Number {
					if v == 3 {
						return exact.Double(p)
					}
					return exact.Add(exact.Double(0.5), exact.Mul(exact.Double(radius), exact.Double(point[v])))
				}).Value(n)
				if !m.holds(value, point) {
					t.Fatalf("%s within %v is %v at %v, outside its model", text, radius, SpanOf(value), point)
				}
			}
		}
	}
}

func TestSmoothModelsComeNearTheRounding(t *testing.T) {
	for _, text := range smooth {
		if m := onCube(parse(t, text), 0x1p-7, 0x1p-56, Span{}); !(m.radius < 1e-14*m.values.Magnitude()) {
			t.Errorf("%s has the radius %v, and values in %v", text, m.radius, m.values)
		}
	}
}

func TestWhatIsUndefinedSomewhereHasNoModel(t *testing.T) {
	for _, text := range []string{
		"1/(x - y)", "sqrt(x - 0.3)", "0*log(x - 0.25)", "tan(3*x)", "(x - 0.5)^1.5", "exp(2000*x)",
	} {
		if m := onCube(parse(t, text), 0.25, 0x1p-56, Span{}); m != nil {
			t.Errorf("%s has the values %v", text, m.values)
		}
	}
	if m := onCube(expr.Strict(parse(t, "if(x < 0.6, 0, 1)"), expr.SetOf(0)), 0.25, 0x1p-56, Span{}); m != nil {
		t.Error("a jump passes for continuous")
	}
}

func TestTheMeanHoldsTheIntegral(t *testing.T) {
	// The mean of exp(x)·y² over [1/4, 3/4]² is 2·(e^(3/4) − e^(1/4))·13/48.
	want := exact.Rat(big.NewRat(13, 24))
	want = exact.Mul(want, exact.Sub(exact.Exp(exact.Double(0.75)), exact.Exp(exact.Double(0.25))))
	for cutoff, width := range map[float64]float64{0x1p-10: 1e-2, 0x1p-56: 1e-14} {
		if mean := onCube(parse(t, "exp(x)*y^2"), 0.25, cutoff, Span{}).Mean(); !isIn(want, mean) || mean.Hi-mean.Lo > width {
			t.Errorf("the mean is %v, and %v was found", SpanOf(want), mean)
		}
	}
}

func TestAChangeOfBasisHoldsItsRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	// The basis is that of Bernstein, of degree 7 in t = 1/3 + ξ/7.
	const order = 8
	centre, slope := exact.Rat(big.NewRat(1, 3)), exact.Rat(big.NewRat(1, 7))
	basis := make([]Series, order)
	for k := range basis {
		basis[k] = Series{exact.Rat(new(big.Rat).SetInt(new(big.Int).Binomial(order-1, int64(k))))}
		for i := range order - 1 {
			if i < k {
				basis[k] = basis[k].TimesLinear(centre, slope)
			} else {
				basis[k] = basis[k].TimesLinear(exact.Sub(exact.Int(1), centre), exact.Neg(slope))
			}
		}
	}
	valueOf := func(s Series, xi float64) *exact.Number {
		total := exact.Int(0)
		for i, c := range s {
			unit := newPolynomial([3]int{order, 1, 1})
			unit.c[i] = 1
			total = exact.Add(total, exact.Mul(c, unit.at([3]float64{xi})))
		}
		return total
	}
	matrix := NewMatrix(basis)
	for trial := range 60 {
		point, coefficients := drawPoint(random), make([]Span, order*order)
		var alongX, alongZ [order]*exact.Number
		for k, b := range basis {
			alongX[k], alongZ[k] = valueOf(b, point[0]), valueOf(b, point[2])
		}
		want := exact.Int(0)
		for i := range coefficients {
			c := float64(trial%2)*300 + math.Ldexp(random.NormFloat64(), -trial%3*12)
			coefficients[i] = Span{c - float64(trial%5/4)*1e-9, c}
			want = exact.Add(want, exact.Mul(exact.Double(c), exact.Mul(alongX[i%order], alongZ[i/order])))
		}
		if m := FromBasis(coefficients, [3]*Matrix{matrix, nil, matrix}).Sharpened(); !m.holds(want, point) {
			t.Fatalf("trial %d: %v is outside the model", trial, SpanOf(want))
		}
	}
}
