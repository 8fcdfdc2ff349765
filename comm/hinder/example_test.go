package hinder_test

import (
	"context"
	"fmt"
	"time"

	"github.com/pincer/pincer/comm/hinder"
	"github.com/pincer/pincer/comm/locallink"
)

func Example() {
	const delay = 5 * time.Millisecond
	network := locallink.New(2, locallink.Faults{})
	sender := hinder.Slow(hinder.Delay(network.Link(context.Background(), 0), 0, delay), 3)
	receiver := hinder.Delay(network.Link(context.Background(), 1), 1, delay)
	began := time.Now()
	time.Sleep(delay) // work, which the sender makes three times as long
	_ = sender.Send(1, []byte("halo"))
	packet, _ := receiver.Receive(time.Minute)
	fmt.Println(string(packet), time.Since(began) >= 4*delay)
	// Output: halo true
}
