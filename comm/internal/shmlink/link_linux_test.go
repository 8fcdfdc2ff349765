package shmlink

import (
	"bytes"
	"errors"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/internal/frame"
	"github.com/pincer/pincer/comm/internal/mailbox"
)

// A network is an outer link that gives a packet to all who claim the rank, as NATS does, and counts the data.
type network struct {
	mutex     sync.Mutex
	listeners [][]chan []byte
	data      atomic.Int64 // bytes
}

type networkLink struct {
	*mailbox.Mailbox[[]byte]
	*network
}

func newNetwork(size int) *network { return &network{listeners: make([][]chan []byte, size)} }

func (n *network) outer(t *testing.T, rank int) networkLink {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	queue := make(chan []byte, 1<<12)
	n.listeners[rank] = append(n.listeners[rank], queue)
	return networkLink{mailbox.New(t.Context(), queue), n}
}

func (n *network) link(t *testing.T, options comm.Options) *Link {
	t.Helper()
	l, err := New(n.outer(t, options.Rank), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	return l
}

func (l networkLink) Send(to int, packet []byte) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if frame.IsData(packet) {
		l.data.Add(int64(len(packet)))
	}
	for _, queue := range l.listeners[to] {
		select {
		case queue <- bytes.Clone(packet):
		default:
		}
	}
	return nil
}

func (l networkLink) Receive(limit time.Duration) ([]byte, error) { return l.Next(limit) }

func (l networkLink) ReceiveUnless(limit time.Duration, woken <-chan struct{}) ([]byte, error) {
	return l.NextUnless(limit, woken)
}

func (networkLink) MaxPacket() int { return 1 << 20 }

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); {
		if time.Since(began) > time.Minute {
			t.Fatal("waited in vain for", what)
		}
	}
}

// settle lets links take in all that has come, and returns the packets that each has got.
func settle(links ...*Link) (packets map[*Link]int) {
	packets = map[*Link]int{}
	for range 3 {
		for _, l := range links {
			l.serve(0)
			for packet, _ := l.Receive(0); packet != nil; packet, _ = l.Receive(0) {
				packets[l]++
			}
		}
	}
	return packets
}

func packetOf(kind frame.Kind, size int) []byte {
	packet := make([]byte, size)
	frame.Header{Kind: kind}.Put(packet)
	return packet
}

var data, probe = packetOf(frame.Last, 100), packetOf(frame.Probe, frame.HeaderSize)

// Far ranks meet only in the broadcasts, without having been introduced.
func TestWorldsTalkThroughMemory(t *testing.T) {
	const size, length = 12, 3 << 20
	n := newNetwork(size)
	var ranks sync.WaitGroup
	for rank := range size {
		options := comm.Options{Rank: rank, Size: size}
		l := n.link(t, options)
		l.SetSpinning(rank%2 == 0)
		ranks.Go(func() {
			w := comm.NewWorld(l, options)
			for root := range size {
				want := bytes.Repeat([]byte{byte(root), 1, 2}, length/3)
				got, err := comm.Broadcast(w, root, want[:length*int(comm.Flag(rank == root))])
				if err != nil || !bytes.Equal(got, want) {
					t.Errorf("rank %d from %d: %d bytes, %v", rank, root, len(got), err)
				}
			}
			if shared, apart := l.Reach(); w.Close() != nil || !shared || apart {
				t.Errorf("rank %d: shared is %v and apart %v", rank, shared, apart)
			}
		})
	}
	ranks.Wait()
	if all := int64(size * (size - 1) * length); n.data.Load() > all/10 {
		t.Errorf("%d bytes of %d have taken the outer link", n.data.Load(), all)
	}
}

func TestASleeperIsWokenByItsBell(t *testing.T) {
	n := newNetwork(2)
	links := []*Link{n.link(t, comm.Options{Rank: 0, Size: 2}), n.link(t, comm.Options{Rank: 1, Size: 2})}
	settle(links...)
	var ranks sync.WaitGroup
	for rank, l := range links {
		ranks.Go(func() {
			// No world repeats anything here, so one lost wake-up would cost the whole limit.
			const limit = time.Minute
			for turn := range 600 {
				if turn%2 == rank {
					time.Sleep(time.Duration(turn%7*turn%11) * 300 * time.Microsecond)
					_ = l.Send(1-rank, data)
					continue
				}
				began := l.Now()
				for packet, _ := l.Borrow(limit); packet == nil; packet, _ = l.Borrow(limit) {
					if l.Now()-began > limit/2 {
						break
					}
				}
				if l.Now()-began > limit/2 {
					t.Errorf("rank %d has slept through turn %d", rank, turn)
					return
				}
			}
		})
	}
	ranks.Wait()
	if n.data.Load() > 0 {
		t.Error("data have taken the outer link")
	}
}

func TestAReplacedRankDoesNotGetItsSuccessorsData(t *testing.T) {
	n := newNetwork(2)
	peer, old := n.link(t, comm.Options{Rank: 0, Size: 2}), n.link(t, comm.Options{Rank: 1, Size: 2})
	settle(peer, old)
	_ = peer.Send(1, data)
	settle(old)
	successor := n.link(t, comm.Options{Rank: 1, Size: 2, Replaced: []int{1}})
	settle(peer, successor)
	old.sendOffer(0, true)
	_ = old.Send(0, data)
	settle(peer)
	_ = peer.Send(1, data)
	if got := settle(old, successor); got[old] != 0 || got[successor] != 1 || n.data.Load() > 0 {
		t.Errorf("the old process has %d packets and the new %d", got[old], got[successor])
	}
	_ = peer.Send(1, probe) // which must reach whoever has the rank
	if got := settle(old, successor); got[old] != 1 || got[successor] != 1 {
		t.Errorf("the old process has %d probes and the new %d", got[old], got[successor])
	}
}

func TestWhatCannotBeSharedTakesTheOuterLink(t *testing.T) {
	for name, spoil := range map[string]func(n *network, from, to *Link){
		"no socket to be seen": func(_ *network, _, to *Link) { to.port.forget(&to.port.listener) },
		"no memory":            func(_ *network, from, _ *Link) { from.ringSize = -1 },
		"a rank started twice": func(n *network, _, _ *Link) { n.link(t, comm.Options{Rank: 1, Size: 2}) },
		"a wrong secret":       func(_ *network, _, to *Link) { to.port.key[len(key{})-1]++ },
	} {
		n := newNetwork(2)
		from, to := n.link(t, comm.Options{Rank: 0, Size: 2}), n.link(t, comm.Options{Rank: 1, Size: 2})
		spoil(n, from, to)
		for range 2 { // the first may be lost in a ring that is refused
			settle(from, to)
			_ = from.Send(1, data)
			settle(to, from)
		}
		_ = from.Send(1, data)
		if shared, apart := from.Reach(); settle(to)[to] != 1 || shared || !apart {
			t.Errorf("%s: shared is %v and apart %v", name, shared, apart)
		}
	}
}

func TestAFullRingOverflowsToTheOuterLink(t *testing.T) {
	const count, size = 100, 100 << 10
	n := newNetwork(2)
	from, to := n.link(t, comm.Options{Rank: 0, Size: 2}), n.link(t, comm.Options{Rank: 1, Size: 2})
	settle(from, to)
	for range count {
		_ = from.Send(1, packetOf(frame.Part, size))
	}
	inRing := count*size - int(n.data.Load())
	if got := settle(to)[to]; got != count || inRing < frame.Window(2)+frame.Largest(2) || inRing == count*size {
		t.Errorf("%d packets have come, and %d bytes through the ring", got, inRing)
	}
}

func TestARankWithoutTheLinkIgnoresOffers(t *testing.T) {
	n := newNetwork(2)
	var ranks sync.WaitGroup
	for rank, link := range []comm.Link{n.outer(t, 0), n.link(t, comm.Options{Rank: 1, Size: 2})} {
		ranks.Go(func() {
			w, sum := comm.NewWorld(link, comm.Options{Rank: rank, Size: 2}), []float64{float64(rank + 1)}
			if err := errors.Join(comm.AllReduce(w, sum, comm.Sum), w.Close()); err != nil || sum[0] != 3 {
				t.Error(sum, err)
			}
		})
	}
	ranks.Wait()
}

func TestCloseLeavesNoFileAndNoMapping(t *testing.T) {
	count := func() (files, mappings int) {
		entries, _ := os.ReadDir("/proc/self/fd")
		maps, _ := os.ReadFile("/proc/self/maps")
		return len(entries), bytes.Count(maps, []byte("memfd:pincer"))
	}
	filesBefore, _ := count()
	t.Run("open", func(t *testing.T) {
		n := newNetwork(2)
		a, b := n.link(t, comm.Options{Rank: 0, Size: 2}), n.link(t, comm.Options{Rank: 1, Size: 2})
		settle(a, b)
		_, _ = a.Send(1, data), b.Send(0, data)
		settle(a, b)
		if _, mappings := count(); mappings != 4 {
			t.Errorf("two rings are mapped %d times", mappings)
		}
	})
	if files, mappings := count(); files > filesBefore || mappings > 0 {
		t.Errorf("%d more files and %d mappings", files-filesBefore, mappings)
	}
}

func TestLongYieldsPauseSpinningForAsLongAsTheyGoOn(t *testing.T) {
	var c contention
	c.note(0, longYield/2)
	if c.holds(longYield / 2) {
		t.Error("a short yield counts")
	}
	for range 10 {
		c.note(c.until, c.until+3*longYield)
	}
	if c.pause != longestPause || !c.holds(c.until-1) || c.holds(c.until) {
		t.Errorf("after many: %+v", c)
	}
	c.note(c.until+time.Second, c.until+time.Second+longYield)
	if c.pause != longYield {
		t.Errorf("after a quiet second: %+v", c)
	}
}
