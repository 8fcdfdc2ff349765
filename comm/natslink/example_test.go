package natslink_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/comm/natslink"
)

func ExampleConnect() {
	server, err := broker.Start(false)
	if err != nil {
		log.Fatal(err)
	}
	defer server.Stop()
	link, err := natslink.Connect(context.Background(), server.Config("127.0.0.1", "a job"), 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	defer link.Close()
	sent := link.Send(0, []byte("to myself"))
	packet, err := link.Receive(time.Minute)
	fmt.Println(string(packet), sent, err)
	// Output: to myself <nil> <nil>
}
