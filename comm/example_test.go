package comm_test

import (
	"context"
	"fmt"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
)

func Example() {
	network := locallink.New(4, locallink.Faults{})
	err := network.Run(context.Background(), func(w *comm.World) error {
		values := []float64{float64(w.Rank())}
		err := comm.AllReduce(w, values, comm.Sum)
		if w.Rank() == 0 {
			fmt.Println(values)
		}
		return err
	})
	fmt.Println(err)
	// Output:
	// [6]
	// <nil>
}
