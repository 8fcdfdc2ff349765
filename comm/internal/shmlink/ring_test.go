package shmlink

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// A plain queue is the oracle. The ring is small, so that it wraps and fills all the time.
func TestARingIsAQueue(t *testing.T) {
	const capacity, longest = 16 * cacheLine, 5 * cacheLine
	random := rand.New(rand.NewPCG(1, 17))
	memory := make([]byte, countersSize+capacity)
	writer, reader := newRing(memory), newRing(memory)
	var queue [][]byte
	var lent, lentCopy []byte
	refused := 0
	for step := range 100_000 {
		switch random.IntN(3) {
		case 0:
			packet := bytes.Repeat([]byte{byte(step)}, random.IntN(longest))
			if writer.write(packet) {
				queue = append(queue, packet)
				continue
			}
			refused++
			if len(queue) == 0 && lent == nil {
				t.Fatalf("an empty ring has no room for %d bytes", len(packet))
			}
		case 1:
			if reader.ready() != (len(queue) > 0) {
				t.Fatalf("ready is %v with %d packets", reader.ready(), len(queue))
			}
			if reader.ready() && lent == nil {
				lent, lentCopy, queue = reader.read(), queue[0], queue[1:]
			}
		default:
			if !bytes.Equal(lent, lentCopy) {
				t.Fatalf("step %d: %v instead of %v", step, lent, lentCopy)
			}
			reader.release()
			lent, lentCopy = nil, nil
		}
	}
	if refused == 0 {
		t.Error("the ring was never full")
	}
}
