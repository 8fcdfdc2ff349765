package contraction_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/fixedpoint"
	"github.com/pincer/pincer/kernels/internal/linsys/contraction"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/test/oracle"
)

func TestOneUnknownIsRoundedOutward(t *testing.T) {
	r, pin := rand.New(rand.NewPCG(9, 6)), oracle.Pin(0)
	draw := func() float64 { return math.Ldexp(float64(r.Int64N(1<<53)), -53) }
	for range 300 {
		a, b, epsilon := draw()*0.9, draw(), draw()/16
		if r.IntN(2) == 0 { // so that v = 1 does not serve
			a, epsilon = 1-(1+draw())/4096, 0
		}
		entry, by := contraction.Widen(a, epsilon), new(big.Rat).Mul(oracle.Rat(a), oracle.Rat(epsilon))
		if !oracle.Holds(entry.Lo, new(big.Rat).Sub(oracle.Rat(a), by), entry.Hi) ||
			!oracle.Holds(entry.Lo, by.Add(by, oracle.Rat(a)), entry.Hi) {
			t.Fatalf("%x widened by %x is %x", a, epsilon, entry)
		}
		system := &matrix.System{A: matrix.Dense{N: 1, Values: []float64{a}}, B: [][]float64{{b}}, Uncertainty: epsilon}
		sparse, _ := matrix.Compress(system.A)
		var width float64
		goal := until.Goal{MaxIterations: 1, Progress: func(_ int, w float64) { width = w }}
		o, err := fixedpoint.Solve(locallink.Alone(), system, sparse, fixedpoint.Settings{Goal: goal})
		if err != nil {
			t.Fatal(err)
		}
		lo, hi, solution := o.Box[0], o.Box[1], b/(1-a)
		if !oracle.Holds(0, new(big.Rat).Sub(oracle.Rat(hi), oracle.Rat(lo)), width) || !(lo < solution && solution < hi) {
			t.Fatal(a, b, o, width)
		}
		pin.Add(o.Box...)
	}
	if pin != 0xac471aad {
		t.Errorf("the checksum is %#x; if that is meant, check the start box again", pin)
	}
}
