package shmlink

import (
	"encoding/hex"

	"github.com/pincer/pincer/comm/internal/frame"
)

// An offer tells another rank, through the outer link, at which socket this one takes rings.
// That rank shares memory with this one just if it can connect there and hand one over.
// Names of hosts play no part, and only who gets the job's packets learns the key.
type offer struct {
	rank int
	// generation is the epoch in which the rank's process began. So a process that
	// was replaced, and wakes, cannot draw its successor's packets to itself.
	generation uint32
	key        key
	asks       bool // for the receiver's offer in return
}

// A key is random. Its first half names a socket, which any user can list, and the rest is secret.
type key [22]byte

func (k key) address() string { return "@pincer-" + hex.EncodeToString(k[:len(k)/2]) }

// An offer is shorter than a header, so a rank without this link ignores it.
const (
	offerSize = 8 + len(key{})
	_         = uint(frame.HeaderSize - 1 - offerSize)
	// layoutVersion changes with the layout of an offer or a ring. Ranks that differ in it use the outer link.
	layoutVersion = 1
)

func (o offer) encode() []byte {
	packet := []byte{layoutVersion, 0}
	if o.asks {
		packet[1] = 1
	}
	packet = frame.Order.AppendUint16(packet, uint16(o.rank))
	packet = frame.Order.AppendUint32(packet, o.generation)
	return append(packet, o.key[:]...)
}

func parseOffer(packet []byte) (o offer, ok bool) {
	if len(packet) != offerSize || packet[0] != layoutVersion {
		return o, false
	}
	return offer{
		asks: packet[1] == 1, rank: int(frame.Order.Uint16(packet[2:])),
		generation: frame.Order.Uint32(packet[4:]), key: key(packet[8:]),
	}, true
}
