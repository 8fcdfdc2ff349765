package simlink_test

import (
	"context"
	"fmt"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/simlink"
)

func Example() {
	model := simlink.Model{Update: 1e-6, Latency: 1e-3, Slow: map[int]float64{1: 4}}
	err := simlink.Run(context.Background(), model, 2, func(w *comm.World) error {
		w.Work(1000)
		err := comm.Barrier(w)
		fmt.Println("rank", w.Rank(), "leaves at", w.Now())
		return err
	})
	fmt.Println(err)

	// Each waits for the other.
	fmt.Println(simlink.Run(context.Background(), model, 2, func(w *comm.World) error {
		_, err := comm.Receive(w, 1-w.Rank(), comm.TagHalo)
		return err
	}))
	// Output:
	// rank 1 leaves at 4ms
	// rank 0 leaves at 5ms
	// <nil>
	// the simulated ranks hang
}
