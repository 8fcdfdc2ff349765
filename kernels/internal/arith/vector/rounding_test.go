package vector

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

var (
	of, plus, minus, times, over = oracle.Of, oracle.Add, oracle.Sub, oracle.Mul, oracle.Div
	unknown                      = []int8{-1}
)

func point(x float64) Span { return Ends([]float64{x}, []float64{x}) }

func wide() Span { return Ends([]float64{-1e300}, []float64{1e300}) }

func holds(s Span, x *big.Float) bool { return oracle.Near(s.Lo()[0], x, s.Hi()[0]) }

func atLeast(bound float64, x *big.Float) bool { return oracle.Near(math.Inf(-1), x, bound) }

// Each case gets numbers x of either sign and p above zero, and checks a kernel's formula at them.
var formulas = map[string]func(x, p []float64) bool{
	"Add, Mul, Div and Sqr": func(x, p []float64) bool {
		a, b, sum, product, quotient, square := point(x[0]), point(p[0]), wide(), wide(), wide(), wide()
		Add(sum, a, b)
		Mul(product, a, b)
		Div(quotient, a, b)
		Sqr(square, a)
		return holds(sum, plus(of(x[0]), of(p[0]))) && holds(product, times(of(x[0]), of(p[0]))) &&
			holds(quotient, over(of(x[0]), of(p[0]))) && holds(square, times(of(x[0]), of(x[0])))
	},
	"SqrAdd": func(x, _ []float64) bool {
		dst := wide()
		SqrAdd(dst, point(x[0]), point(x[1]))
		return holds(dst, plus(times(of(x[0]), of(x[0])), of(x[1])))
	},
	"ApplyFace": func(x, p []float64) bool {
		dst := wide()
		ApplyFace(dst, point(x[0]), point(p[0]), point(x[1]), point(x[2]))
		return holds(dst, plus(of(x[0]), times(of(p[0]), minus(of(x[1]), of(x[2])))))
	},
	"ApplyFaces4": func(x, p []float64) bool {
		// Each term is taken alone, so that no error hides another, and then with the rest.
		for only := range 6 {
			w, a, exact := [4]Span{point(0), point(0), point(0), point(0)}, point(0), of(0)
			for i := range w {
				if i == only || only == len(w)+1 {
					w[i], exact = point(p[i]), plus(exact, times(of(p[i]), minus(of(p[0]), of(x[i]))))
				}
			}
			if only >= len(w) {
				a, exact = point(x[0]), plus(exact, times(of(p[1]), of(x[0])))
			}
			dst := wide()
			ApplyFaces4(dst, a, interval.Point(p[1]), p[:1],
				w[0], point(x[0]), w[1], point(x[1]), w[2], point(x[2]), w[3], point(x[3]))
			if !holds(dst, exact) {
				return false
			}
		}
		return true
	},
	"AddScaled4": func(x, p []float64) bool {
		// Each factor reaches from p to 2p, and is taken alone, so that no error hides another, and then with the rest.
		for only := range 5 {
			var c [4]interval.Interval
			least, most := of(x[0]), of(x[0])
			for i := range c {
				if i == only || only == len(c) {
					c[i] = interval.Interval{Lo: p[i], Hi: 2 * p[i]}
					least = plus(least, times(of(p[i]), of(min(x[i], 2*x[i]))))
					most = plus(most, times(of(p[i]), of(max(x[i], 2*x[i]))))
				}
			}
			dst := wide()
			AddScaled4(dst, point(x[0]), c[0], point(x[0]), c[1], point(x[1]), c[2], point(x[2]), c[3], point(x[3]))
			if !holds(dst, least) || !holds(dst, most) {
				return false
			}
		}
		return true
	},
	"Widen": func(x, p []float64) bool {
		dst := wide()
		width := Widen(dst, unknown, x[:1], x[1:], p[:1], p[1], p[2])
		centre, radius := plus(of(x[0]), of(x[1])), plus(times(of(p[0]), of(p[1])), of(p[2]))
		return holds(dst, plus(centre, radius)) && holds(dst, minus(centre, radius)) &&
			atLeast(width, minus(of(dst.Hi()[0]), of(dst.Lo()[0])))
	},
	"Margin": func(x, p []float64) bool {
		delta, fails := Margin(unknown, point(x[0]), p[:1], x[1:], p[1:], p[2])
		jv, need := plus(of(p[0]), times(of(x[1]), of(p[1]))), plus(of(math.Abs(x[0])), times(of(max(-x[1], 0)), of(p[2])))
		return fails == (jv.Sign() <= 0) && (fails || atLeast(delta, over(need, jv)))
	},
	"Intersect": func(x, p []float64) bool {
		lo, hi := min(x[0], p[0]), max(x[0], p[0])
		_, _, _, width := Intersect(wide(), unknown, make([]float64, 1), Ends([]float64{lo}, []float64{hi}))
		return atLeast(width, minus(of(hi), of(lo)))
	},
	"Extremes": func(x, p []float64) bool {
		lo, hi := []float64{min(x[0], p[0]), x[1]}, []float64{max(x[0], p[0]), x[1]}
		width, greatestLo, greatestHi, negatedLo, negatedHi := Extremes(Ends(lo, hi))
		return atLeast(width, minus(of(hi[0]), of(lo[0]))) && greatestLo == max(lo[0], lo[1]) &&
			greatestHi == max(hi[0], hi[1]) && negatedLo == -min(lo[0], lo[1]) && negatedHi == -min(hi[0], hi[1])
	},
	"Newton2": func(x, p []float64) bool {
		box := wide()
		Newton2(box, unknown, make([]float64, 1), x[:1], point(x[1]), interval.Point(p[0]),
			point(p[1]), interval.Point(p[2]), interval.Point(p[3]), point(x[2]), point(x[3]))
		r := plus(minus(minus(of(2*x[0]), of(x[2])), of(x[3])), times(of(p[0]), of(x[1])))
		return holds(box, minus(of(x[0]), over(r, plus(times(of(p[1]), of(p[2])), of(p[3])))))
	},
	"NewtonQuartic2": func(x, p []float64) bool {
		// With just a_1, Horner's rule is exact. The box is wide and D small, so that the step shows every rounding of R.
		box := func() Span {
			return Ends([]float64{-1e9}, []float64{1e9 + 0x1p-20*float64(math.Float64bits(x[3])%1e6)})
		}
		m := make([]float64, 1)
		Middle(m, box())
		for only := range 5 { // each term alone, so that no error hides another, and then two with the neighbours
			terms := [4]float64{x[0], p[0], p[1], x[1]} // a_1, e_1, e_2 and c
			for i := range terms {
				if i != only && (only < len(terms) || i%3 != 0) {
					terms[i] = 0
				}
			}
			q := []float64{m[0], x[2]}[only/len(terms)]
			const d = 0x1p-10
			got := box()
			_, _, skipped, _ := NewtonQuartic2(got, unknown, make([]float64, 1), 0, 0, 0, 0, 0, terms[2], terms[0], terms[1],
				interval.Point(terms[3]), 1, point(0), interval.Point(1), interval.Point(d), point(m[0]), point(q))
			centre := plus(plus(of(terms[3]), times(of(terms[0]), of(m[0]))), minus(of(m[0]), of(q)))
			radius := times(of(m[0]), plus(of(terms[1]), times(of(terms[2]), of(m[0]))))
			for _, r := range []*big.Float{plus(centre, radius), minus(centre, radius)} {
				if step := minus(of(m[0]), over(r, of(d))); holds(box(), step) && (skipped || !holds(got, step)) {
					return false
				}
			}
		}
		return true
	},
	"Eliminate": func(x, p []float64) bool {
		d, r, l := point(p[0]), point(x[0]), times(of(p[1]), of(p[2]))
		Eliminate(d, r, unknown, point(p[1]), point(p[1]), point(p[2]), point(x[1]))
		pivot := minus(of(p[0]), times(l, of(p[1])))
		return holds(r, plus(of(x[0]), times(l, of(x[1])))) &&
			(!d.Defined(0) || pivot.Sign() > 0 && holds(d, over(of(1), pivot)))
	},
	"Substitute": func(x, p []float64) bool {
		box, r := wide(), point(x[1])
		Substitute(box, unknown, make([]float64, 1), x[:1], r, point(p[0]), point(p[1]), point(x[2]))
		step := times(plus(of(x[1]), times(of(p[1]), of(x[2]))), of(p[0]))
		return holds(r, step) && holds(box, minus(of(x[0]), step))
	},
	"AddSizes and AddProducts": func(x, p []float64) bool {
		size, sum := []float64{p[0]}, point(x[2])
		AddSizes(size, x[:1], x[1:])
		AddProducts(sum, x[:1], x[1:])
		product := times(of(x[0]), of(x[1]))
		return atLeast(size[0], plus(of(p[0]), oracle.Abs(product))) && holds(sum, plus(of(x[2]), product))
	},
}

func TestKernelsRoundOutward(t *testing.T) {
	for name, formula := range formulas {
		r := rand.New(rand.NewPCG(9, 1))
		for range 4000 {
			if x, p := draw(4, func() float64 { return oracle.Signed(r) }), draw(4,
				func() float64 { return oracle.Plain(r) }); !formula(x, p) {
				t.Fatalf("%s fails at %x, %x", name, x, p)
			}
		}
	}
}

func TestTheBitsOfTheFunctionsArePinned(t *testing.T) {
	r, middle := rand.New(rand.NewPCG(9, 2)), make([]float64, 1)
	var pin oracle.Pin
	for i := range 20_000 {
		x := []float64{oracle.Signed(r),
			float64(r.IntN(1<<40))/(1<<30) - 300, float64(r.IntN(1<<40)) / (1 << 34), math.Float64frombits(r.Uint64N(64))}[i%4]
		for _, f := range []func(dst, a Span){Exp, Sinh, Cosh, Tanh, positiveLog} {
			y, _ := apply(ofOne(f), interval.Point(x), interval.Point(x))
			pin.Add(y.Lo, y.Hi)
		}
		box := Ends([]float64{x}, []float64{x + math.Abs(x)*float64(i/4%2*2)})
		Middle(middle, box)
		if !box.At(0).Contains(middle[0]) {
			t.Fatalf("the middle of %v is %v", box.At(0), middle)
		}
		pin.Add(middle...)
	}
	if pin != 0xbc71b964 {
		t.Errorf("the checksum is %#x; if that is meant, check the error bounds again", pin)
	}
}
