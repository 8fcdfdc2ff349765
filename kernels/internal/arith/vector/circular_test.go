package vector

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/test/oracle"
)

const farthest = 1 << 24

var circulars = map[string]struct {
	over  func(dst, a Span) bool
	at    func(dst Span, x []float64) bool
	exact func(*big.Float) *big.Float
	peak  float64 // in quarter turns
}{"sin": {Sin, SinThin, oracle.Sin, 1}, "cos": {Cos, CosThin, oracle.Cos, 0}}

// angle draws from all sizes, and often from next to a multiple of π/4, where the reduction and the series do worst.
func angle(r *rand.Rand) float64 {
	x := math.Copysign(math.Exp2(24*r.Float64()*r.Float64()), r.NormFloat64())
	switch r.IntN(4) {
	case 0:
		return math.Copysign(math.Exp2(-1074*r.Float64()), x)
	case 1:
		return math.Trunc(x) * (math.Pi / 4) * (1 + float64(r.IntN(5)-2)*0x1p-52)
	default:
		return x - math.Copysign(r.Float64(), x)
	}
}

func TestCircularFunctionsHoldTheExactValue(t *testing.T) {
	const mostSteps = 8
	for name, f := range circulars {
		r := rand.New(rand.NewPCG(18, 1))
		var pin oracle.Pin
		for range 6000 {
			x, thin, whole := angle(r), wide(), wide()
			far := f.at(thin, []float64{x}) || f.over(whole, point(x))
			got, reach := thin.At(0), thin.Lo()[0]+0x1p-105*math.Abs(x) // π/2 is known only so well
			for range mostSteps {
				reach = math.Nextafter(reach, 2)
			}
			if far || got != whole.At(0) || !oracle.Between(got.Lo, f.exact(of(x)), got.Hi) || reach < got.Hi || got.Mag() > 1 {
				t.Fatalf("%s(%x) = [%x, %x]", name, x, got.Lo, got.Hi)
			}
		}
		for i := range 20_000 {
			x, y := float64(r.IntN(1<<50)-1<<49)/float64(int(1)<<(26+i%30)), wide()
			f.over(y, Ends([]float64{x}, []float64{x + float64(i%5)}))
			pin.Add(y.Lo()[0], y.Hi()[0])
		}
		if want := map[string]oracle.Pin{"sin": 0xe72f9149, "cos": 0x35ccabb6}[name]; pin != want {
			t.Errorf("the checksum of %s is %#x; if that is meant, check the error bounds again", name, pin)
		}
	}
}

// The intervals end next to an extreme, on either side of it, or anywhere.
func TestCircularFunctionsHoldTheirExtremes(t *testing.T) {
	halfPi := oracle.Mul(of(2), oracle.Atan(of(1)))
	for name, f := range circulars {
		r := rand.New(rand.NewPCG(18, 2))
		for range 3000 {
			turns := math.Trunc(angle(r) / 4)
			extreme := times(of(f.peak+2*turns), halfPi)
			end := oracle.Float(extreme) * (1 + float64(r.IntN(5)-2)*0x1p-52)
			x := interval.Point(end).Hull(interval.Point(end + math.Copysign(math.Exp2(3-40*r.Float64()), r.NormFloat64())))
			y := wide()
			f.over(y, Ends([]float64{x.Lo}, []float64{x.Hi}))
			got := y.At(0)
			holdsEnds := oracle.Between(got.Lo, f.exact(of(x.Lo)), got.Hi) && oracle.Between(got.Lo, f.exact(of(x.Hi)), got.Hi)
			missesExtreme := oracle.Between(x.Lo, extreme, x.Hi) && !got.Contains(1-2*math.Abs(math.Mod(turns, 2)))
			if !holdsEnds || missesExtreme || got.Width() > x.Width()+1e-14 {
				t.Fatalf("%s[%x, %x] = [%x, %x]", name, x.Lo, x.Hi, got.Lo, got.Hi)
			}
		}
	}
}

func TestCircularFunctionsLeaveFarArgumentsAsTheyAre(t *testing.T) {
	onEachSet(t, func(t *testing.T) {
		for name, f := range circulars {
			for _, x := range []interval.Interval{{Lo: 0, Hi: farthest + 1}, {Lo: math.Inf(-1), Hi: 0}, Undefined()} {
				s := NewSpan(Lanes)
				s.Fill(x)
				if far := f.over(s, s); far != s.Defined(0) || far && s.At(0) != x || !far && !math.IsNaN(x.Lo) {
					t.Errorf("%s%v = %v", name, x, s.At(0))
				}
			}
		}
	})
}
