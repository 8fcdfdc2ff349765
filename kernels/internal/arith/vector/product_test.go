package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/kernels/isa"
)

func TestEveryProductIsOneChainOfFusedMultiplyAdds(t *testing.T) {
	defer isa.Use(isa.Current())
	random := rand.New(rand.NewPCG(1, 2))
	numbers := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = math.Ldexp(random.NormFloat64(), random.IntN(40))
		}
		return x
	}
	for range 50 {
		rows, depth := BlockRows*(1+random.IntN(4)), 1+random.IntN(100)
		stride := depth + random.IntN(3)
		c, a, b := numbers(rows*StripWidth+1), numbers(rows*stride), numbers(depth*StripWidth)
		want := slices.Clone(c)
		for at := range rows * StripWidth {
			for k := range depth {
				want[at] = math.FMA(a[at/StripWidth*stride+k], b[k*StripWidth+at%StripWidth], want[at])
			}
		}
		for _, set := range isa.Supported() {
			isa.Use(set)
			got := slices.Clone(c)
			Product(got[:rows*StripWidth], a, stride, b, b)
			if !slices.Equal(got, want) {
				t.Fatalf("%v differs with %d rows at a depth of %d", set, rows, depth)
			}
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	const depth = 96
	c, left, right := Make[float64](depth*StripWidth), Make[float64](depth*depth), Make[float64](depth*StripWidth)
	for b.Loop() {
		Product(c, left, depth, right, c)
	}
	b.ReportMetric(2*depth*depth*StripWidth*float64(b.N)/float64(b.Elapsed()), "Gflop/s")
}
