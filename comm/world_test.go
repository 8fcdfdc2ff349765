package comm_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/internal/frame"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/comm/simlink"
)

// onBadNetworks runs a program on worlds of many sizes that lose, repeat and
// reorder packets. The clock is virtual, so their timeouts cost nothing.
func onBadNetworks(t *testing.T, program func(*comm.World) error) {
	for seed := range uint64(24) {
		synctest.Test(t, func(t *testing.T) {
			faults := locallink.Faults{Lose: 0.15, Repeat: 0.15, Reorder: 0.15, MaxPacket: 256, Seed: seed}
			if err := locallink.New(1+int(seed)%12, faults).Run(t.Context(), program); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		})
	}
}

func pattern(seed, size int) []byte {
	message := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(message)
	return message
}

func TestMessagesArriveOnceAndInOrder(t *testing.T) {
	sizes := []int{0, 1, 224, 225, 448, 20_000, 0, 8}
	onBadNetworks(t, func(w *comm.World) error {
		if w.Size() == 1 {
			return nil
		}
		to, from := (w.Rank()+1)%w.Size(), (w.Rank()+w.Size()-1)%w.Size()
		for _, size := range sizes {
			if err := w.Send(to, comm.TagHalo, pattern(w.Rank()+size, size)); err != nil {
				return err
			}
		}
		for _, size := range sizes {
			if got, err := comm.Receive(w, from, comm.TagHalo); err != nil || !bytes.Equal(got, pattern(from+size, size)) {
				return fmt.Errorf("wanted %d bytes, got %d others (%w)", size, len(got), err)
			}
		}
		err := comm.Barrier(w)
		if _, again := w.Take(from, comm.TagHalo); again {
			return errors.New("a message came twice")
		}
		return err
	})
}

func TestCollectives(t *testing.T) {
	onBadNetworks(t, func(w *comm.World) error {
		n := w.Size()
		for round := range 4 {
			values := []float64{float64(w.Rank() + round), 1}
			if err := comm.AllReduce(w, values, comm.Sum); err != nil ||
				values[0] != float64(n*(n-1)/2+n*round) || values[1] != float64(n) {
				return fmt.Errorf("sum %v (%w)", values, err)
			}
			if got, err := comm.Broadcast(w, round%n, pattern(w.Rank(), 600)); err != nil ||
				!bytes.Equal(got, pattern(round%n, 600)) {
				return fmt.Errorf("broadcast from %d (%w)", round%n, err)
			}
		}
		if got, err := comm.First(w, pattern(w.Rank(), w.Rank()/2)); err != nil ||
			n > 2 && !bytes.Equal(got, pattern(2, 1)) || n <= 2 && got != nil {
			return fmt.Errorf("first %v (%w)", got, err)
		}
		var got, want []byte
		for rank := range n {
			want = append(append(want, pattern(rank, 500)...), byte(rank))
		}
		err := comm.Gather(w,
			func(emit func([]byte) error) error {
				return errors.Join(emit(pattern(w.Rank(), 500)), emit(nil), emit([]byte{byte(w.Rank())}))
			},
			func(_ int, piece []byte) error { got = append(got, piece...); return nil })
		if w.Rank() == 0 && !bytes.Equal(got, want) {
			return errors.New("gathered other bytes")
		}
		return err
	})
}

func TestBarrierHoldsEveryRank(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var arrived atomic.Int32
		err := locallink.New(11, locallink.Faults{Lose: 0.1}).Run(t.Context(), func(w *comm.World) error {
			time.Sleep(time.Duration(w.Rank()) * time.Second)
			arrived.Add(1)
			if err := comm.Barrier(w); err != nil || arrived.Load() < 11 {
				return fmt.Errorf("rank %d left after %d had come (%w)", w.Rank(), arrived.Load(), err)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestASenderWaitsForASlowReceiver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sent atomic.Int32
		err := locallink.New(2, locallink.Faults{}).Run(t.Context(), func(w *comm.World) (err error) {
			if w.Rank() == 1 {
				time.Sleep(time.Minute)
				if sent.Load() > 5 {
					return fmt.Errorf("%d MiB were sent to a rank that took none", sent.Load())
				}
			}
			for i := 0; i < 20 && err == nil; i++ {
				if w.Rank() == 1 {
					_, err = comm.Receive(w, 0, comm.TagHalo)
				} else if err = w.Send(1, comm.TagHalo, make([]byte, 1<<20)); err == nil {
					sent.Add(1)
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestAMissingRankIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		link := locallink.New(2, locallink.Faults{}).Link(t.Context(), 0)
		err := comm.Barrier(comm.NewWorld(link, comm.Options{Size: 2, Patience: time.Minute}))
		if err == nil || !strings.Contains(err.Error(), "rank 1 is missing") {
			t.Fatal(err)
		}
	})
}

func TestARankThatDiedJoinsAgain(t *testing.T) {
	const size, rounds = 7, 10
	for victim := range size {
		synctest.Test(t, func(t *testing.T) {
			network := locallink.New(size, locallink.Faults{Lose: 0.1, Reorder: 0.1, Seed: uint64(victim)})
			sum := func(w *comm.World, rounds int) (err error) {
				for round := 0; round < rounds && err == nil; round++ {
					values := []float64{float64(round)}
					if err = comm.AllReduce(w, values, comm.Sum); err == nil && values[0] != float64(size*round) {
						t.Errorf("round %d summed to %v", round, values)
					}
				}
				return err
			}
			var ranks sync.WaitGroup
			for rank := range size {
				ranks.Go(func() {
					options := comm.Options{Rank: rank, Size: size}
					w := comm.NewWorld(network.Link(t.Context(), rank), options)
					if rank == victim {
						_ = sum(w, 3)
						time.Sleep(time.Second)
						options.Replaced = []int{victim}
						w = comm.NewWorld(network.Link(t.Context(), rank), options)
					} else if err := sum(w, rounds); !errors.Is(err, comm.ErrRejoined) {
						t.Errorf("rank %d got %v", rank, err)
					}
					w.Rejoin()
					if err := errors.Join(sum(w, rounds), w.Close()); err != nil {
						t.Errorf("rank %d: %v", rank, err)
					}
				})
			}
			ranks.Wait()
		})
	}
}

func TestAReplacedRankDoesNoHarm(t *testing.T) {
	network := locallink.New(3, locallink.Faults{})
	join := func(rank int, replaced ...int) *comm.World {
		return comm.NewWorld(network.Link(t.Context(), rank), comm.Options{Rank: rank, Size: 3, Replaced: replaced})
	}
	// Rank 2 has only heard of the replacement, and the old rank 1 hears of it last.
	w, old := join(2, 1), join(1)
	if err := errors.Join(old.Send(2, comm.TagHalo, []byte("old")), w.Wait(0)); err != nil {
		t.Fatal(err)
	}
	if message, ok := w.Take(1, comm.TagHalo); ok {
		t.Errorf("took %q", message)
	}
	if err := old.Wait(0); !errors.Is(err, comm.ErrReplaced) {
		t.Errorf("the old rank got %v", err)
	}
	old.Rejoin()
	if old.Send(2, comm.TagHalo, nil) == nil {
		t.Error("the old rank can still send")
	}
}

func TestRanksThatDoNotFitAreNamed(t *testing.T) {
	for want, stranger := range map[string]comm.Options{
		"rank 1 was started twice": {Rank: 1, Size: 2}, "rank 1 counts 3": {Rank: 1, Size: 3},
	} {
		network := locallink.New(3, locallink.Faults{})
		w := comm.NewWorld(network.Link(t.Context(), 0), comm.Options{Size: 2})
		for _, options := range []comm.Options{{Rank: 1, Size: 2}, stranger} {
			_ = comm.NewWorld(network.Link(t.Context(), 1), options).Send(0, comm.TagHalo, nil)
		}
		if err := w.Wait(0); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	network := locallink.New(2, locallink.Faults{})
	_ = network.Link(t.Context(), 1).Send(0, append([]byte{99, 0, 0, 0, 1}, make([]byte, 40)...))
	if err := comm.NewWorld(network.Link(t.Context(), 0),
		comm.Options{Size: 2}).Wait(0); !strings.Contains(fmt.Sprint(err), "versions") {
		t.Errorf("got %v", err)
	}
}

// A number is passed to and fro between neighbours, one less each time, so the
// world is idle for long stretches while a halo is on its way.
func TestCensusFindsQuietOnlyWhenNoHaloIsOnItsWay(t *testing.T) {
	onBadNetworks(t, func(w *comm.World) error {
		var streams []*comm.Stream
		value, got := []float64{100}, []float64{0}
		if peer := w.Rank() ^ 1; peer < w.Size() {
			streams = append(streams, comm.NewStream(w, peer))
		} else {
			value[0] = 0
		}
		census := comm.NewCensus(w, 1, streams)
		for unsent := len(streams) > 0; ; {
			for _, s := range streams {
				if fresh, _ := s.Take(got); fresh && value[0] > 0 {
					value[0], unsent = max(got[0]-1, 0), true
				}
				if s.Ready() {
					_, err := s.Offer(value)
					unsent = err != nil
				}
			}
			largest, quiet, err := census.Poll(value, unsent, true)
			if quiet && largest[0] != 0 {
				return fmt.Errorf("quiet at %v", largest)
			}
			if quiet || err != nil {
				return err
			}
			if err := w.Wait(census.Due(true)); err != nil {
				return err
			}
		}
	})
}

// Whatever arrives, a world neither panics nor makes up bytes.
func FuzzPacket(f *testing.F) {
	for kind := range byte(9) {
		f.Add(append([]byte{1, kind, 0, 0, 1, 0, 2, 0, kind / 6}, make([]byte, 39)...))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		network := locallink.New(2, locallink.Faults{})
		w := comm.NewWorld(network.Link(context.Background(), 0), comm.Options{Size: 2})
		_ = errors.Join(w.Send(1, comm.TagHalo, nil), network.Link(context.Background(), 1).Send(0, packet), w.Wait(0))
		if message, ok := w.Take(1, comm.TagHalo); ok && !bytes.HasSuffix(packet, message) {
			t.Errorf("took %q", message)
		}
	})
}

func TestALongLossyLinkIsNotFloodedWithProbes(t *testing.T) {
	const rounds = 200
	err := simlink.Run(t.Context(), simlink.Model{Latency: 0.1, Loss: 0.1, Overhead: 1e-6},
		2, func(w *comm.World) (err error) {
			for round := 0; round < rounds && err == nil; round++ {
				err = comm.Barrier(w)
			}
			// Sending is all that takes a rank's own time here.
			if packets := (w.Now() - w.Traffic().Waiting).Microseconds() / rounds; packets < 1 || packets > 8 {
				t.Errorf("%d packets for each barrier", packets)
			}
			return err
		})
	if err != nil {
		t.Fatal(err)
	}
}

// endless is a link on which rank 1 sends as fast as rank 0 receives.
type endless struct {
	comm.Link
	sent uint64
}

func (e *endless) Receive(time.Duration) ([]byte, error) {
	const mostPackets = 1000
	if e.sent == mostPackets {
		return nil, nil
	}
	packet := make([]byte, 64<<10)
	frame.Header{Kind: frame.Last, From: 1, Size: 2, Nonce: 1, Seq: e.sent}.Put(packet)
	e.sent++
	return packet, nil
}

func TestOneWaitTakesInAboutAWindow(t *testing.T) {
	link := &endless{Link: locallink.New(2, locallink.Faults{}).Link(t.Context(), 0)}
	if err := comm.NewWorld(link, comm.Options{Size: 2}).Wait(0); err != nil || int(link.sent)<<16 != frame.Window(2) {
		t.Errorf("%d packets, %v", link.sent, err)
	}
}
