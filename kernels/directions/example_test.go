package directions_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/deal"
	"github.com/pincer/pincer/kernels/directions"
	"github.com/pincer/pincer/kernels/until"
)

func ExampleMinimise() {
	worker := &deal.Worker{Function: func(_ context.Context, x []float64) deal.Value {
		return deal.Value{Numbers: []float64{math.Cosh(x[0]-1) + math.Cosh(x[0]+x[1])}}
	}}
	dealer := &deal.Dealer{Goal: new(until.Goal), MaxEvaluations: 10_000}
	if err := dealer.Open(context.Background(), locallink.Alone(), worker); err != nil {
		log.Fatal(err)
	}
	o := directions.Minimise(dealer, []float64{0, 0}, directions.Options{Pattern: directions.Band(2, 1)})
	fmt.Printf("%.4f %v\n", o.X, dealer.Close())
	// Output: [1.0000 -1.0000] <nil>
}
