package shmlink

import (
	"encoding/binary"
	"sync/atomic"
	"unsafe"
)

// A ring is a queue of packets from one process to one other. No later process writes to it
// or reads it: a rank that is started again gets new rings, and so there are no locks.
//
//	| written | consumed | asleep | length packet | length packet | wrap |
//
// The counters only grow, and a counter modulo the capacity is a place among the records.
// The writer touches only bytes from written up to consumed + capacity, and raises written
// after a record is whole. The reader touches only bytes from consumed up to written, and
// raises consumed when it is done with them. So a writer that is killed or frozen in the
// middle of a record has shown nothing of it, and neither side can disturb the other,
// however long it stops. Go's atomic operations order the plain accesses around them.
type ring struct {
	*counters
	records []byte
	// This side's own counter, that modulo the capacity, and the other side's counter when it last looked.
	position, offset, other uint64
}

// Each counter has two cache lines to itself, since processors fetch lines in pairs.
type counters struct {
	written     atomic.Uint64
	_           [120]byte
	consumed    atomic.Uint64
	_           [120]byte
	asleep      atomic.Bool   // the reader wants its bell rung
	writersCore atomic.Uint32 // where the writer was last seen to run
	_           [120]byte
}

const (
	cacheLine    = 64
	countersSize = int(unsafe.Sizeof(counters{}))
	lengthSize   = 8
	// wrap stands in place of a length, and says that the next record is at the start.
	wrap = ^uint64(0)
)

// newRing returns one side of the ring in some memory, which is zero at first and a whole number of cache lines.
func newRing(memory []byte) ring {
	return ring{counters: (*counters)(unsafe.Pointer(&memory[0])), records: memory[countersSize:]}
}

func recordSize(length uint64) uint64 {
	return (lengthSize + length + cacheLine - 1) &^ (cacheLine - 1)
}

func (r *ring) capacity() uint64 { return uint64(len(r.records)) }

func (r *ring) advance(bytes uint64) {
	r.position += bytes
	r.offset += bytes
	if r.offset == r.capacity() {
		r.offset = 0
	}
}

// write adds a packet, and reports whether there was room.
func (r *ring) write(packet []byte) bool {
	size := recordSize(uint64(len(packet)))
	var skipped uint64
	if r.offset+size > r.capacity() {
		skipped = r.capacity() - r.offset
	}
	if end := r.position + skipped + size; end > r.other+r.capacity() {
		r.other = r.consumed.Load()
		if end > r.other+r.capacity() {
			return false
		}
	}
	if skipped > 0 {
		binary.LittleEndian.PutUint64(r.records[r.offset:], wrap)
		r.advance(skipped)
	}
	binary.LittleEndian.PutUint64(r.records[r.offset:], uint64(len(packet)))
	copy(r.records[r.offset+lengthSize:], packet)
	r.advance(size)
	r.written.Store(r.position)
	return true
}

// ready reports whether there is a packet to read.
func (r *ring) ready() bool { return r.position != r.other || r.position != r.written.Load() }

// read returns the next packet of a ring that is ready. Its bytes last until release.
func (r *ring) read() []byte {
	if r.position == r.other {
		r.other = r.written.Load()
	}
	length := binary.LittleEndian.Uint64(r.records[r.offset:])
	if length == wrap {
		r.advance(r.capacity() - r.offset)
		length = binary.LittleEndian.Uint64(r.records)
	}
	packet := r.records[r.offset+lengthSize:][:length:length]
	r.advance(recordSize(length))
	return packet
}

// release gives the room of all that was read back to the writer.
func (r *ring) release() { r.consumed.Store(r.position) }
