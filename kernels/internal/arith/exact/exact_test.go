package exact

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/test/oracle"
)

func compile(t *testing.T, text string, x *Number) Formula {
	t.Helper()
	tree, err := syntax.Parse(text, syntax.Scope{Names: []string{"u", "x"}}, syntax.Value)
	if err != nil {
		t.Fatal(err)
	}
	u := Formula{func(s *Site) *Number { return s.U }, UsesU}
	return Scope{Names: map[string]Formula{"u": u, "x": Constant(x)}}.Compile(tree)
}

func holds(y *Number, want *big.Float) bool {
	room := oracle.Mul(oracle.Add(oracle.Abs(want), oracle.Of(1)), oracle.Of(0x1p-250))
	return y.Lo().Cmp(oracle.Add(want, room)) <= 0 && y.Hi().Cmp(oracle.Sub(want, room)) >= 0
}

func TestRandomFormulasHoldTheOraclesValues(t *testing.T) {
	r, judged := rand.New(rand.NewPCG(1, 9)), 0
	for range 1500 {
		f, x := oracle.RandomFormula(r, 3), 4*r.NormFloat64()
		lo := 2 * r.NormFloat64()
		hi := lo + []float64{0, 1e-9, 0.3, 5}[r.IntN(4)]
		y := compile(t, f.Text, Double(x)).At(&Site{U: Between(big.NewFloat(lo), big.NewFloat(hi))})
		for _, u := range []float64{lo, min(lo+r.Float64()*(hi-lo), hi), hi} {
			if want := f.At(oracle.Of(u), oracle.Of(x)); want != nil && y != nil {
				judged++
				if !holds(y, want) {
					t.Fatalf("%s at u = %v, x = %v: [%.60g, %.60g] does not hold %.60g", f.Text, u, x, y.Lo(), y.Hi(), want)
				}
			}
		}
	}
	if judged < 2000 {
		t.Errorf("only %d values were judged", judged)
	}
}

func TestFunctionsAreTightAndRoundOutward(t *testing.T) {
	for text, exactly := range map[string]func(*big.Float) *big.Float{
		"exp(u)": oracle.Exp, "log(u)": oracle.Log, "sqrt(u)": oracle.Sqrt,
		"sin(u)": oracle.Sin, "cos(u)": oracle.Cos, "tan(u)": oracle.Tan,
		"atan(u)": oracle.Atan, "sinh(u)": oracle.Sinh, "cosh(u)": oracle.Cosh, "tanh(u)": oracle.Tanh,
		"pi*u": func(u *big.Float) *big.Float { return oracle.Mul(oracle.Pi(), u) },
	} {
		for _, u := range []float64{1e-30, 0.3, 0.999, 1.7, 3.1, 55, 700} {
			y, want := compile(t, text, nil).At(&Site{U: Double(u)}), exactly(oracle.Of(u))
			if !holds(y, want) || oracle.Float(oracle.Abs(oracle.Div(oracle.Sub(y.Hi(), y.Lo()), want))) > 1e-48 {
				t.Errorf("%s at %v: [%.60g, %.60g], and truly %.60g", text, u, y.Lo(), y.Hi(), want)
			}
		}
	}
}

func TestWhatIsNotProvedContinuousIsUndefined(t *testing.T) {
	site := &Site{U: Between(big.NewFloat(-1), big.NewFloat(2)), Continuous: true}
	for _, text := range []string{"1/u", "sqrt(u)", "0*log(u)", "u^1.5",
		"u^-2", "tan(u)", "if(u < 1, 0, 1)", "exp(exp(exp(9*u)))"} {
		if y := compile(t, text, nil).At(site); y != nil {
			t.Errorf("%s is [%v, %v]", text, y.Lo(), y.Hi())
		}
	}
}

func TestRationalsStayExact(t *testing.T) {
	if y := compile(t, "if(sqrt(0.6^2 + 0.8^2) <= 0.1*10 and 1/3 >= x/3, 7, 8)", Int(1)).At(&Site{}); !AtMost(y, Int(7)) {
		t.Errorf("got [%v, %v]", y.Lo(), y.Hi())
	}
}

func TestProductsRoundOutwardForAllSigns(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 9))
	draw := func() *Number {
		a, b := Exp(Double(r.Float64())).Lo(), Exp(Double(1+r.Float64())).Lo()
		minusA, minusB := new(big.Float).Neg(a), new(big.Float).Neg(b)
		return []*Number{Between(a, b), Between(minusA, b), Between(minusB, a), Between(minusB, minusA)}[r.IntN(4)]
	}
	for range 200 {
		x, y := draw(), draw()
		product := Mul(x, y)
		for _, a := range []*big.Float{x.Lo(), x.Hi()} {
			for _, b := range []*big.Float{y.Lo(), y.Hi()} {
				if corner := new(big.Float).SetPrec(big.MaxPrec).Mul(a, b); corner.Cmp(product.Lo()) < 0 ||
					corner.Cmp(product.Hi()) > 0 {
					t.Fatal(a, b)
				}
			}
		}
	}
}
