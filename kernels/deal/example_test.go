package deal_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/until"
)

func ExampleDealer_Evaluate() {
	worker := &deal.Worker{Function: func(_ context.Context, x []float64) deal.Value {
		return deal.Value{Numbers: []float64{x[0] * x[0]}}
	}}
	dealer := &deal.Dealer{Goal: new(until.Goal), MaxEvaluations: 10_000}
	if err := dealer.Open(context.Background(), locallink.Alone(), worker); err != nil {
		log.Fatal(err)
	}
	fmt.Println(dealer.Evaluate([]float64{2}, []float64{3}), dealer.Rounds, dealer.Close())
	// Output: [[4] [9]] 1 <nil>
}
