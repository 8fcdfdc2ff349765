package comm

import "bytes"

// Broadcast gives every rank the message of the root.
func Broadcast(c Comm, root int, message []byte) ([]byte, error) {
	// The tree is turned so that the root has place 0, with place 1 below it.
	place := (c.Rank() - root + c.Size()) % c.Size()
	rankAt := func(place int) int { return (place + root) % c.Size() }
	if place > 0 {
		received, err := Receive(c, rankAt(parent(place)), tagBroadcast)
		if err != nil {
			return nil, err
		}
		message = bytes.Clone(received)
	}
	for _, below := range treeNeighbours(place, c.Size()) {
		if below > place {
			if err := c.Send(rankAt(below), tagBroadcast, message); err != nil {
				return nil, err
			}
		}
	}
	return message, nil
}

// First gives every rank the message of the lowest rank that has one, or nil.
func First(c Comm, message []byte) ([]byte, error) {
	fromEnd := []float64{Flag(len(message) > 0) * float64(c.Size()-c.Rank())}
	if err := AllReduce(c, fromEnd, Max); err != nil || fromEnd[0] == 0 {
		return nil, err
	}
	return Broadcast(c, c.Size()-int(fromEnd[0]), message)
}

// Gather streams pieces from all ranks to rank 0, in the order of the ranks.
// Each rank runs produce, and rank 0 runs consume on every piece. Ranks send
// only in their turn, so rank 0 never holds more than a window of pieces.
func Gather(c Comm, produce func(emit func(piece []byte) error) error, consume func(from int, piece []byte) error) error {
	if c.Rank() > 0 {
		return sendPieces(c, produce)
	}
	if err := produce(func(piece []byte) error { return consume(0, piece) }); err != nil {
		return err
	}
	for from := 1; from < c.Size(); from++ {
		if err := c.Send(from, tagGather, nil); err != nil {
			return err
		}
		for {
			piece, err := Receive(c, from, tagGather)
			if err == nil && len(piece) == 0 {
				break
			}
			if err == nil {
				err = consume(from, piece)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// sendPieces waits for this rank's turn, and ends it with an empty message.
func sendPieces(c Comm, produce func(emit func(piece []byte) error) error) error {
	if _, err := Receive(c, 0, tagGather); err != nil {
		return err
	}
	err := produce(func(piece []byte) error {
		if len(piece) == 0 {
			return nil
		}
		return c.Send(0, tagGather, piece)
	})
	if err != nil {
		return err
	}
	return c.Send(0, tagGather, nil)
}
