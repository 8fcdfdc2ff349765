package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/comm/stack"
)

// asExchanger is the argument with which the bench starts itself as a rank.
const asExchanger = "exchanger"

// exchange times two processes that swap 1 KiB again and again, as neighbours swap halos.
func exchange(b *bench) {
	const times, timesByNATS = 300_000, 3000
	self, err := os.Executable()
	b.err = errors.Join(b.err, err)
	commands := []command{
		{self, asExchanger, "auto", fmt.Sprint(times)},
		{self, asExchanger, "nats", fmt.Sprint(timesByNATS)},
	}
	if peer := b.compile("exchange", `mpicc -O2 -o "$0" test/bench/peers/exchange.c`, "libopenmpi-dev"); peer != "" {
		commands = append(commands, command{"mpirun", "--allow-run-as-root", "-n", "2", peer, fmt.Sprint(times)})
	}
	m := b.medians(7, commands...)
	ours := 1e6 * m[0].SolveSeconds / times
	b.row("µs for an exchange of 1 KiB\t%.3g\t\t%.3g through NATS", ours, 1e6*m[1].SolveSeconds/timesByNATS)
	if len(m) > 2 {
		theirs := 1e6 * m[2].SolveSeconds / times
		b.atMost("Pincer ÷ Open MPI", ours/theirs, 5, fmt.Sprintf("%.3g µs and %.3g µs; the goal is 2", ours, theirs))
	}
}

// exchanger takes asExchanger, the transport and the number of exchanges. It runs a server and two
// ranks, each of which is this program with its stack.Config in JSON as one more argument.
func exchanger(args []string) error {
	times, err := strconv.Atoi(args[2])
	if err != nil {
		return err
	}
	var config stack.Config
	if len(args) > 3 {
		if err := json.Unmarshal([]byte(args[3]), &config); err != nil {
			return err
		}
		return exchangeAsRank(config, times)
	}
	server, err := broker.Start(false)
	if err != nil {
		return err
	}
	defer server.Stop()
	config = stack.Config{NATS: server.Config("127.0.0.1", "exchange"), OnlyNATS: args[1] == "nats", CollectGarbage: true}
	ended := make(chan error)
	for rank := range 2 {
		config.Options = comm.Options{Rank: rank, Size: 2, Patience: time.Minute}
		text, _ := json.Marshal(config) // every field can be encoded
		process := exec.Command(os.Args[0], args[0], args[1], args[2], string(text))
		process.Stdout, process.Stderr = os.Stdout, os.Stderr
		go func() { ended <- process.Run() }()
	}
	return errors.Join(<-ended, <-ended)
}

func exchangeAsRank(config stack.Config, times int) error {
	runtime.GOMAXPROCS(1)
	world, connection, err := stack.Connect(context.Background(), config)
	if err != nil {
		return err
	}
	defer connection.Close()
	connection.SetSpinning(runtime.NumCPU() >= config.Size)
	var out, in [1024 / 8]float64
	var began time.Time
	other := 1 - config.Rank
	// As in the peer, a tenth as many come first, and are not timed.
	for i := -times / 10; i < times; i++ {
		if i == 0 {
			began = time.Now()
		}
		out[0] = float64(i)
		if err := world.Send(other, comm.TagHalo, comm.Bytes(out[:])); err != nil {
			return err
		}
		if err := comm.ReceiveInto(world, other, comm.TagHalo, in[:]); err != nil {
			return err
		}
		if in[0] != out[0] {
			return fmt.Errorf("exchange %v has brought message %v", out[0], in[0])
		}
	}
	if config.Rank == 0 {
		fmt.Printf("{\"solve_seconds\": %g}\n", time.Since(began).Seconds())
	}
	return world.Close()
}
