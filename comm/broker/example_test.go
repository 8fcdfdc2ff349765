package broker_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/pincer/pincer/comm/broker"
)

func ExampleStart() {
	server, err := broker.Start(false)
	if err != nil {
		log.Fatal(err)
	}
	defer server.Stop()
	fmt.Println(strings.HasPrefix(server.Config("127.0.0.1", "a job").URL, "nats://127.0.0.1:"))
	// Output: true
}
