package stack_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/comm/stack"
)

func ExampleConnect() {
	server, err := broker.Start(false)
	if err != nil {
		log.Fatal(err)
	}
	defer server.Stop()
	world, connection, err := stack.Connect(context.Background(), stack.Config{
		Options: comm.Options{Rank: 0, Size: 1},
		NATS:    server.Config("127.0.0.1", "a job"),
	})
	if err != nil {
		log.Fatal(err)
	}
	defer connection.Close()
	fmt.Println("rank", world.Rank(), "of", world.Size())
	// Output: rank 0 of 1
}
