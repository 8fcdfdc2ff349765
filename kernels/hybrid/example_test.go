package hybrid_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/hybrid"
	"github.com/pincer/pincer/kernels/until"
)

func ExampleMinimise() {
	worker := &deal.Worker{Function: func(_ context.Context, x []float64) deal.Value {
		return deal.Value{Numbers: []float64{x[0]*x[0] + x[1]*x[1], 2 - x[0] - x[1]}}
	}}
	dealer := &deal.Dealer{Goal: new(until.Goal), MaxEvaluations: 10_000}
	if err := dealer.Open(context.Background(), locallink.Alone(), worker); err != nil {
		log.Fatal(err)
	}
	problem := hybrid.Problem{Start: []float64{3, 0}, Equality: []bool{false}}
	o := hybrid.Minimise(dealer, problem, hybrid.Options{Variant: hybrid.Augmented, Accelerate: true})
	fmt.Printf("%.4f %.3f %v\n", o.X, o.Multipliers, dealer.Close())
	// Output: [1.0000 1.0000] [2.000] <nil>
}
