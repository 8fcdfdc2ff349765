package locallink_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
)

func ExampleNew() {
	err := locallink.New(3, locallink.Faults{Lose: 0.1}).Run(context.Background(), func(w *comm.World) error {
		sum := []float64{float64(w.Rank())}
		err := comm.AllReduce(w, sum, comm.Sum)
		if w.Rank() == 0 {
			fmt.Println(sum)
		}
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: [3]
}
