package signs

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/internal/pde/handmade"
)

func TestTheLeastGapIsRoundedDown(t *testing.T) {
	space, random := handmade.NewSpace(handmade.Sketch{Sides: "0"}), rand.New(rand.NewPCG(1, 1))
	c := space.Between("0", "1e9")
	for range 1000 {
		i, exact := random.IntN(space.Mesh.Len()), new(big.Rat)
		for n, list := range [][]float64{c.Upper.Head, c.Upper.Tail, c.Lower.Head, c.Lower.Tail} {
			list[i] = math.Ldexp(random.NormFloat64(), -random.IntN(20))
			exact.Add(exact, new(big.Rat).SetFloat64(list[i]*float64(1-n/2*2)))
		}
		gap := leastGap(space.Layout, c)
		if nearest, _ := exact.Float64(); new(big.Rat).SetFloat64(gap).Cmp(exact) > 0 || gap < nearest-1e-14 {
			t.Fatalf("the gap is %s, and its bound %v", exact.FloatString(30), gap)
		}
		c.Upper.Head[i] = 1e9
	}
}
