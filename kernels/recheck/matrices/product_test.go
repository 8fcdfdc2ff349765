package matrices

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/test/oracle"
)

func TestTheDefectIsExactAndRoundedUp(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 7))
	for round := range 60 {
		n := 1 + round%9
		a, r := make([]float64, n*n), make([]float64, n*n)
		for at := range a { // R is so even that none of it is cut off
			a[at] = math.Ldexp(random.NormFloat64(), random.IntN(9)) * float64(min(random.IntN(4), 1))
			r[at] = (1 + random.Float64()) * float64(1-2*random.IntN(2))
		}
		sparse, _ := matrix.Compress(matrix.Dense{N: n, Values: a})
		for at, got := range defect(sparse, r) {
			want, size := new(big.Rat), new(big.Rat)
			if at%(n+1) == 0 {
				want.SetInt64(-1)
			}
			for k := range n {
				want.Add(want, new(big.Rat).Mul(oracle.Rat(r[at/n*n+k]), oracle.Rat(a[k*n+at%n])))
				size.Add(size, new(big.Rat).Mul(oracle.Rat(math.Abs(r[k])), oracle.Rat(math.Abs(a[at/n*n+k]))))
			}
			bound, _ := absDot(sparse.Row(at/n), allExactly(r)).Rat(nil)
			if !oracle.Holds(math.Nextafter(got, -1), want.Abs(want), got) || bound.Cmp(size) < 0 {
				t.Fatalf("entry %d of %v and %v is %v", at, r, a, got)
			}
		}
	}
}
