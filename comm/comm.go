package comm

import (
	"fmt"
	"time"
	"unsafe"
)

// A Tag separates the conversations between two ranks. Messages keep their
// order within one.
type Tag uint8

// The tags in use.
const (
	TagHalo Tag = iota
	TagTask
	tagStream
	tagReduce
	tagCensus
	tagBroadcast
	tagGather
	tagCount
)

// Forever is a limit of Wait that never ends it.
const Forever = time.Duration(1 << 60)

// A Comm connects one rank to the others. One goroutine at a time may use it.
type Comm interface {
	Rank() int
	Size() int
	// Send copies a message for another rank. It waits only while that rank is
	// a whole window behind.
	Send(to int, tag Tag, message []byte) error
	// Take returns the next message from that rank, if Wait has taken one in.
	// The bytes last until the next call of Wait or Send.
	Take(from int, tag Tag) (message []byte, ok bool)
	// Wait takes in what has arrived. If nothing has, it sleeps until something
	// does, but for no longer than the limit. It may return early.
	Wait(limit time.Duration) error
	// Work says that so many points were updated, which takes time in a simulation.
	Work(updates int)
	// Now is the time since some fixed moment.
	Now() time.Duration
}

// Receive waits for the next message from a rank.
func Receive(c Comm, from int, tag Tag) ([]byte, error) {
	for {
		if message, ok := c.Take(from, tag); ok {
			return message, nil
		}
		if err := c.Wait(Forever); err != nil {
			return nil, err
		}
	}
}

// A Number is what messages are made of.
type Number interface{ float64 | float32 }

// Bytes views numbers as a message. Every supported processor is little-endian.
func Bytes[T Number](numbers []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), len(numbers)*int(unsafe.Sizeof(T(0))))
}

// Decode fills into from a message, which must have just that length.
func Decode[T Number](into []T, message []byte) error {
	if want := len(Bytes(into)); len(message) != want {
		return fmt.Errorf("a message has %d bytes instead of %d; all ranks must run the same job and version",
			len(message), want)
	}
	copy(Bytes(into), message)
	return nil
}

// ReceiveInto waits for the next message from a rank and decodes it.
func ReceiveInto[T Number](c Comm, from int, tag Tag, into []T) error {
	message, err := Receive(c, from, tag)
	if err != nil {
		return err
	}
	return Decode(into, message)
}
