package comm

import "encoding/binary"

// wireVersion changes whenever ranks of two versions would misread each other.
// It and the sender's rank keep their places in all versions.
const wireVersion = 1

const headerSize = 32

type packetKind uint8

const (
	partPacket   packetKind = iota // a part of a message, with more to come
	lastPacket                     // the last part
	ackPacket                      // nothing but the header
	probePacket                    // asks which packets before seq are missing
	answerPacket                   // lists them
	byePacket                      // the sender needs nothing more
	newsPacket                     // lists the ranks that were replaced, from epoch seq on
	abortPacket                    // ends the job, with a text that says why
	kindCount
)

// A header starts every packet.
type header struct {
	kind       packetKind
	tag        Tag
	from, size int
	epoch      uint32 // the latest that the sender knows of
	nonce      uint32 // tells apart two processes that claim one rank
	seq        uint64 // counts the parts sent to this receiver in this epoch
	ack        uint64 // the sender has all the receiver's parts before this one
}

var order = binary.LittleEndian

func (h header) put(packet []byte) {
	packet[0], packet[1], packet[2], packet[3] = wireVersion, byte(h.kind), byte(h.tag), 0
	order.PutUint16(packet[4:], uint16(h.from))
	order.PutUint16(packet[6:], uint16(h.size))
	order.PutUint32(packet[8:], h.epoch)
	order.PutUint32(packet[12:], h.nonce)
	order.PutUint64(packet[16:], h.seq)
	order.PutUint64(packet[24:], h.ack)
}

func parseHeader(packet []byte) (h header, ok bool) {
	if len(packet) < headerSize {
		return h, false
	}
	h = header{
		kind: packetKind(packet[1]), tag: Tag(packet[2]),
		from: int(order.Uint16(packet[4:])), size: int(order.Uint16(packet[6:])),
		epoch: order.Uint32(packet[8:]), nonce: order.Uint32(packet[12:]),
		seq: order.Uint64(packet[16:]), ack: order.Uint64(packet[24:]),
	}
	return h, h.kind < kindCount && h.tag < tagCount
}
