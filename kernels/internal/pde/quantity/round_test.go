package quantity

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestTheRanksPartsAreAddedOutward(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	exactly := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for range 100 {
		a, b := random.NormFloat64(), 1e-3*random.NormFloat64()
		ends, sum := []float64{a, a}, new(big.Rat).Add(exactly(a), exactly(b))
		addOutward(ends, []float64{b, b})
		if exactly(ends[0]).Cmp(sum) > 0 || exactly(ends[1]).Cmp(sum) < 0 || ends[1]-ends[0] > 1e-15 {
			t.Fatalf("%v + %v gives %v", a, b, ends)
		}
	}
}
