package vector

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/oracle"
)

type binaryKernel func(dst, a, b Span)

func ofOne(f func(dst, a Span)) binaryKernel { return func(dst, a, _ Span) { f(dst, a) } }

func positiveLog(dst, a Span) { Log(dst, a, math.SmallestNonzeroFloat64) }

// apply runs a kernel on whole vectors of one case.
func apply(f binaryKernel, a, b interval.Interval) (interval.Interval, bool) {
	dst, x, y := NewSpan(Lanes), NewSpan(Lanes), NewSpan(Lanes)
	x.Fill(a)
	y.Fill(b)
	f(dst, x, y)
	if math.IsNaN(dst.Lo()[0]) != math.IsNaN(dst.Hi()[0]) {
		panic("only one end is undefined")
	}
	return dst.At(0), !math.IsNaN(dst.Lo()[0])
}

func TestIEEE1788Vectors(t *testing.T) {
	anywhere := func(_, _ interval.Interval) bool { return true }
	kernels := map[string]struct {
		run      binaryKernel
		tightest bool
		domain   func(a, b interval.Interval) bool
	}{
		"add": {Add, true, anywhere}, "sub": {Sub, true, anywhere}, "min": {Min, true, anywhere}, "max": {Max, true, anywhere},
		"sqr": {ofOne(Sqr), true, anywhere}, "abs": {ofOne(Abs), true, anywhere},
		"mul":  {Mul, true, func(a, b interval.Interval) bool { return interval.AddUp(a.Width(), b.Width()) < math.Inf(1) }},
		"div":  {Div, true, func(_, b interval.Interval) bool { return !b.Contains(0) }},
		"sqrt": {ofOne(Sqrt), true, func(a, _ interval.Interval) bool { return a.Lo >= 0 }},
		"log":  {ofOne(positiveLog), false, func(a, _ interval.Interval) bool { return a.Lo > 0 }},
		"exp":  {ofOne(Exp), false, anywhere}, "sinh": {ofOne(Sinh), false, anywhere},
		"sin":  {func(dst, a, _ Span) { Sin(dst, a) }, false, anywhere},
		"cos":  {func(dst, a, _ Span) { Cos(dst, a) }, false, anywhere},
		"cosh": {ofOne(Cosh), false, anywhere}, "tanh": {ofOne(Tanh), false, anywhere},
	}
	for _, file := range []string{"libieeep1788_elem.itl", "fi_lib.itl"} {
		vectors, err := oracle.Vectors(need.Data(t, "ieee1788/"+file))
		if err != nil || len(vectors) == 0 {
			t.Fatal(file, err)
		}
		onEachSet(t, func(t *testing.T) {
			for _, v := range vectors {
				of := func(x [2]float64) interval.Interval { return interval.Interval{Lo: x[0], Hi: x[1]} }
				a, b, want := of(v.Args[0]), of(v.Args[len(v.Args)-1]), of(v.Want)
				k, ok := kernels[v.Op]
				if !ok || a.IsEmpty() || b.IsEmpty() || circulars[v.Op].over != nil && a.Mag() > farthest {
					continue
				}
				got, defined := apply(k.run, a, b)
				if defined != k.domain(a, b) || defined && (!want.Within(got) || k.tightest && got != want) {
					t.Errorf("%s got [%x, %x]", v.Text, got.Lo, got.Hi)
				}
			}
		})
	}
}

func TestFunctionsHoldTheExactValue(t *testing.T) {
	for name, f := range map[string]struct {
		run   func(dst, a Span)
		exact func(*big.Float) *big.Float
		steps int // the most doubles that the result may span
	}{
		"exp": {Exp, oracle.Exp, 8}, "log": {positiveLog, oracle.Log, 14}, "sqrt": {Sqrt, oracle.Sqrt, 1},
		"sinh": {Sinh, oracle.Sinh, 24}, "cosh": {Cosh, oracle.Cosh, 10}, "tanh": {Tanh, oracle.Tanh, 24},
		"bernoulli": {Bernoulli, exactBernoulli, 24},
		"cube":      {Cube, func(x *big.Float) *big.Float { return oracle.PowInt(x, 3) }, 3},
		"thin exp":  {func(dst, a Span) { ExpThin(dst, a.Lo()) }, oracle.Exp, 8},
		"thin sinh": {func(dst, a Span) { SinhThin(dst, a.Lo()) }, oracle.Sinh, 24},
		"thin tanh": {func(dst, a Span) { TanhThin(dst, a.Lo()) }, oracle.Tanh, 24},
	} {
		r := rand.New(rand.NewPCG(3, 1))
		for i := range 3000 {
			x := oracle.Double(r)
			if name == "log" || name == "sqrt" {
				x = max(math.Abs(x), math.SmallestNonzeroFloat64)
			} else if math.Abs(x) > 1000 || i%8 == 0 {
				x = 1600*r.Float64() - 800
			}
			got, _ := apply(ofOne(f.run), interval.Point(x), interval.Point(x))
			reach, isFlushed := got.Lo, name == "bernoulli" && x > 709 && got.Hi < 1e-305
			for range f.steps {
				reach = math.Nextafter(reach, math.Inf(1))
			}
			if !oracle.Between(got.Lo, f.exact(oracle.Of(x)), got.Hi) || reach < got.Hi && got.IsBounded() && !isFlushed {
				t.Fatalf("%s(%x) = [%x, %x]", name, x, got.Lo, got.Hi)
			}
		}
	}
}

// exactBernoulli is x/(eˣ − 1).
func exactBernoulli(x *big.Float) *big.Float {
	if x.Sign() == 0 {
		return oracle.Of(1)
	}
	if x.Sign() < 0 { // or else rounding could put it below −x
		return oracle.Sub(exactBernoulli(new(big.Float).Neg(x)), x)
	}
	half := oracle.Div(x, oracle.Of(2))
	return oracle.Div(half, oracle.Mul(oracle.Sinh(half), oracle.Exp(half)))
}

func TestBothBernoullisHoldTheValuesAtTheEndsOfAnInterval(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 1))
	draw := func() float64 { return math.Copysign(math.Pow(10, 3-23*r.Float64()*r.Float64()), r.NormFloat64()) }
	for range 2000 {
		x := interval.Point(draw())
		if r.IntN(2) == 0 {
			x = x.Hull(interval.Point(draw()))
		}
		fast, _ := apply(ofOne(Bernoulli), x, x)
		plain, _ := expr.OpBernoulli.Enclose(x, x, 0)
		for _, got := range []interval.Interval{fast, plain} {
			for _, end := range []float64{x.Lo, x.Hi} {
				if !oracle.Between(got.Lo, exactBernoulli(oracle.Of(end)), got.Hi) || got.Lo < 0 {
					t.Fatalf("B(%v) = %v", x, got)
				}
			}
		}
	}
}

func TestUndefinedArgumentsStayUndefined(t *testing.T) {
	two := interval.Point(2)
	onEachSet(t, func(t *testing.T) {
		for i, f := range []binaryKernel{Add, Sub, Mul, Div, Min, Max, SqrAdd, Less} {
			_, left := apply(f, Undefined(), two)
			if _, right := apply(f, two, Undefined()); left || right {
				t.Errorf("binary kernel %d lost an undefined argument", i)
			}
		}
		for i, f := range []func(dst, a Span){Sqr, Cube, Sqrt, Abs, Exp, Sinh, Cosh, Tanh, positiveLog, Decided, Bernoulli} {
			if _, defined := apply(ofOne(f), Undefined(), two); defined {
				t.Errorf("unary kernel %d lost an undefined argument", i)
			}
		}
	})
}
