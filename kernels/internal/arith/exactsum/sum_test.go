package exactsum

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/test/oracle"
)

func TestSumsAcrossRanksAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	terms, want := make([]float64, 3000), new(big.Rat)
	for i := range terms {
		terms[i] = oracle.Double(r)
		want.Add(want, new(big.Rat).SetFloat64(terms[i]))
	}
	err := locallink.New(3, locallink.Faults{}).Run(t.Context(), func(w *comm.World) error {
		var sum, broken Sum
		sum.Add(terms[1000*w.Rank():][:1000]...)
		broken.Add([]float64{1, math.Inf(1), 2}[w.Rank()])
		if err := AllReduce(w, &sum, &broken); err != nil || sum.Rat().Cmp(want) != 0 || broken.Rat() != nil {
			return fmt.Errorf("got %v and %v (%w)", sum.Float(), broken.Float(), err)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
