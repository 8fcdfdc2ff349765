package tape

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

const (
	u expr.Var = iota
	x
	m
)

type box [3]interval.Interval

func (b box) At(v expr.Var) (interval.Interval, bool) { return b[v], true }

func parse(t *testing.T, text string) *expr.Node {
	f, err := expr.Parse(text, expr.Scope{"u": expr.Variable(u), "x": expr.Variable(x)})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func evaluate(f *expr.Node, b box) (interval.Interval, bool) {
	tape := Compile(vector.Lanes, f)
	for v, value := range b {
		in := tape.Input(expr.Var(v))
		*in = vector.NewSpan(vector.Lanes)
		in.Fill(value)
		if value.IsPoint() {
			*in = vector.Thin(in.Lo())
		}
	}
	tape.Run(vector.Lanes)
	return tape.Output(0).At(0), tape.Output(0).Defined(0)
}

func TestRandomFormulasHoldTheirValuesAndQuotients(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 1))
	judged := 0
	for range 2500 {
		formula := oracle.RandomFormula(r, 3)
		f := parse(t, formula.Text)
		lo, at := 4*r.Float64()-1.5, 2*r.Float64()
		U := interval.Interval{Lo: lo, Hi: lo + math.Pow(10, 1-6*r.Float64())}
		b := box{U, interval.Point(at), interval.Point(U.Mid())}
		centre := formula.At(oracle.Of(U.Mid()), oracle.Of(at))
		if got, defined := evaluate(f, box{b[m], b[x]}); defined && centre != nil && !oracle.Near(got.Lo, centre, got.Hi) {
			t.Fatalf("%s at %v gave %v, not %.20g", formula.Text, b, got, centre)
		}
		for _, v := range []float64{U.Lo, U.Hi} {
			want := formula.At(oracle.Of(v), oracle.Of(at))
			if want == nil || centre == nil {
				continue
			}
			if got, _ := expr.Enclose(f, b); !oracle.Near(got.Lo, want, got.Hi) {
				t.Fatalf("%s over %v: Enclose gave %v, without %.20g", formula.Text, b, got, want)
			}
			if got, defined := evaluate(f, b); defined && !oracle.Near(got.Lo, want, got.Hi) {
				t.Fatalf("%s over %v: the tape gave %v, without %.20g", formula.Text, b, got, want)
			}
			quotient := oracle.Div(oracle.Sub(want, centre), oracle.Sub(oracle.Of(v), oracle.Of(U.Mid())))
			for i, prime := range []*expr.Node{expr.Derivative(f, u), expr.Slope(f, u, m)} {
				if got, defined := evaluate(prime, b); defined {
					judged++
					if !oracle.Near(got.Lo, quotient, got.Hi) {
						t.Fatalf("%s over %v: form %d gave %v, without %.20g", formula.Text, b, i, got, quotient)
					}
				}
			}
		}
	}
	if judged < 5000 {
		t.Errorf("only %d quotients were judged", judged)
	}
}

func TestNoDerivativeAcrossAPoleAJumpOrTheEdgeOfTheDomain(t *testing.T) {
	b := box{{Lo: -1, Hi: 2}, {}, interval.Point(0.5)}
	for _, text := range []string{
		"1/u", "0/u", "u/u", "u^-2", "tan(u)", "log(u)", "0*log(u)", "log(u)^0", "log(u - 5)", "sqrt(u)", "sqrt(u + 1)",
		"u^1.5", "u^u", "(u + 1)^0.7", "if(u < 1, 1, 2)", "if(u <= -1, 1, 2)", "if(x < 1 and u < 1, 1, 2)",
		"min(1, 1/u^2)", "max(5, sqrt(u))", "atan(1/u)", "abs(if(u < 0, 1, 2))", "tanh(log(u))", "(2*u + 1)/(u - 1)",
	} {
		f := parse(t, text)
		for _, prime := range []*expr.Node{expr.Derivative(f, u), expr.Slope(f, u, m)} {
			if got, defined := evaluate(prime, b); defined {
				t.Errorf("%s has the derivative %v", text, got)
			}
		}
	}
}

func TestEnclosuresAreSharp(t *testing.T) {
	b := box{{Lo: 0, Hi: 2}, {Lo: -1, Hi: 2}, interval.Point(1)}
	prime := func(text string) *expr.Node { return expr.Derivative(parse(t, text), u) }
	for i, c := range []struct {
		f      *expr.Node
		lo, hi float64
	}{
		{parse(t, "x^5"), -1, 32}, {parse(t, "x^6"), 0, 64}, {parse(t, "x*x"), 0, 4}, {parse(t, "u^1.5"), 0, math.Sqrt(8)},
		{parse(t, "if(u < 3, u, log(x))"), 0, 2}, {prime("u/(1 + u)"), 1.0 / 9, 1}, {prime("abs(u - 1)"), -1, 1},
		{prime("u^2.5"), 0, 2.5 * math.Sqrt(8)}, {expr.Slope(parse(t, "u^2"), u, m), 1, 3},
	} {
		if got, _ := evaluate(c.f, b); !(math.Abs(got.Lo-c.lo) < 1e-13 && math.Abs(got.Hi-c.hi) < 1e-13) {
			t.Errorf("case %d gave %v, want [%v, %v]", i, got, c.lo, c.hi)
		}
	}
	f := parse(t, "exp(u)")
	small := box{{Lo: 0.99, Hi: 1.01}, {}, interval.Point(1)}
	slope, _ := evaluate(expr.Slope(f, u, m), small)
	if derivative, _ := evaluate(expr.Derivative(f, u), small); slope.Width() > 0.52*derivative.Width() {
		t.Errorf("the slope %v is not half as wide as the derivative %v", slope, derivative)
	}
}
