package frame

import "encoding/binary"

// Version changes whenever ranks of two versions would misread each other.
// It and the sender's rank keep their places in all versions.
const Version = 1

// HeaderSize is in bytes. A world ignores a packet that is shorter.
const HeaderSize = 32

// A Kind says what a packet is for.
type Kind uint8

// The kinds.
const (
	Part   Kind = iota // a part of a message, with more to come
	Last               // the last part
	Ack                // nothing but the header
	Probe              // asks which packets before Seq are missing
	Answer             // lists them
	Bye                // the sender needs nothing more
	News               // lists the ranks that were replaced, from epoch Seq on
	Abort              // ends the job, with a text that says why
	kindCount
)

// A Header starts every packet.
type Header struct {
	Kind       Kind
	Tag        uint8
	From, Size int
	Epoch      uint32 // the latest that the sender knows of
	Nonce      uint32 // tells apart two processes that claim one rank
	Seq        uint64 // counts the parts sent to this receiver in this epoch
	Ack        uint64 // the sender has all the receiver's parts before this one
}

// Order is that of all numbers in a packet.
var Order = binary.LittleEndian

// Put writes the header at the start of a packet.
func (h Header) Put(packet []byte) {
	packet[0], packet[1], packet[2], packet[3] = Version, byte(h.Kind), h.Tag, 0
	Order.PutUint16(packet[4:], uint16(h.From))
	Order.PutUint16(packet[6:], uint16(h.Size))
	Order.PutUint32(packet[8:], h.Epoch)
	Order.PutUint32(packet[12:], h.Nonce)
	Order.PutUint64(packet[16:], h.Seq)
	Order.PutUint64(packet[24:], h.Ack)
}

// Parse reads the header of a packet, and reports whether it has one of a known kind.
func Parse(packet []byte) (h Header, ok bool) {
	if len(packet) < HeaderSize {
		return h, false
	}
	h = Header{
		Kind: Kind(packet[1]), Tag: packet[2],
		From: int(Order.Uint16(packet[4:])), Size: int(Order.Uint16(packet[6:])),
		Epoch: Order.Uint32(packet[8:]), Nonce: Order.Uint32(packet[12:]),
		Seq: Order.Uint64(packet[16:]), Ack: Order.Uint64(packet[24:]),
	}
	return h, h.Kind < kindCount
}

// IsData reports whether a packet carries or acknowledges a message. With all others, ranks watch each other.
func IsData(packet []byte) bool { return len(packet) >= HeaderSize && Kind(packet[1]) <= Ack }

// Window returns how many bytes may be on their way from one rank to another, among so many
// ranks. The last packet may go beyond that. All windows to one rank together stay well below
// what a broker will hold.
func Window(ranks int) int {
	const total, least, most = 16 << 20, 16 << 10, 4 << 20
	return min(max(total/ranks, least), most)
}

// Largest returns the most bytes in a packet, among so many ranks. A long message goes in
// parts that stay in the cache, and of which one is taken while the next is written.
func Largest(ranks int) int {
	const most = 256 << 10
	return min(Window(ranks)/4, most)
}
