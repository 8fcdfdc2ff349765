package tiled

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/pincer/pincer/comm"
)

// Collect gives every rank the first chunks of up to Depth columns, whoever has
// them. Only the ranks that have some send, so messages grow linearly with the ranks.
func (s *Sheet) Collect(c comm.Comm, names []int, chunks int, into *Squares) ([][]float64, error) {
	squares := into.First(chunks)
	slots := make([][]int, c.Size()) // by rank: the squares' columns that it fills
	var positions []int              // in the sheet, of this rank's
	for slot := range Depth {
		if slot >= len(names) || names[slot] == None {
			for _, square := range squares {
				for at := slot; at < len(square); at += Depth {
					square[at] = 0
				}
			}
			continue
		}
		owner := Owner(names[slot], c.Size())
		slots[owner] = append(slots[owner], slot)
		if owner == c.Rank() {
			positions = append(positions, s.Position(names[slot]))
		}
	}

	// Send this rank's columns. Pieces of this size stay in the caches on their way.
	const chunksInMessage = 6
	for first := 0; first < chunks && len(positions) > 0; first += chunksInMessage {
		piece := squares[first:min(first+chunksInMessage, chunks)]
		into.message = into.message[:0]
		for i, square := range piece {
			into.take(square, slots[c.Rank()], s.Chunks[first+i], positions, c.Size() > 1)
		}
		for rank := range c.Size() {
			if rank != c.Rank() {
				if err := c.Send(rank, comm.TagTask, comm.Bytes(into.message)); err != nil {
					return nil, err
				}
			}
		}
	}

	// Receive those of the others.
	for first := 0; first < chunks; first += chunksInMessage {
		for rank, theirs := range slots {
			if rank != c.Rank() && theirs != nil {
				if err := receive(c, rank, theirs, squares[first:min(first+chunksInMessage, chunks)]); err != nil {
					return nil, err
				}
			}
		}
	}
	return squares, nil
}

// take copies some columns of a chunk to slots of a square, and also into the message if there is
// to be one. That has them row by row.
func (q *Squares) take(square []float64, slots []int, chunk Panel, positions []int, send bool) {
	var columns [Depth][]float64
	for k, position := range positions {
		columns[k] = chunk.Column(position)
	}
	var entries [Depth]float64
	for row := range Depth {
		to := square[row*Depth:][:Depth]
		for k, slot := range slots {
			entries[k] = columns[k][row*Width]
			to[slot] = entries[k]
		}
		if send {
			q.message = append(q.message, entries[:len(slots)]...)
		}
	}
}

// receive fills slots of the squares from the next message of a rank.
func receive(c comm.Comm, from int, slots []int, squares [][]float64) error {
	const entrySize = 8
	message, err := comm.Receive(c, from, comm.TagTask)
	if err != nil {
		return err
	}
	if want := len(squares) * Depth * len(slots) * entrySize; len(message) != want {
		return fmt.Errorf("a message with columns has %d bytes instead of %d", len(message), want)
	}
	for _, square := range squares {
		for row := range Depth {
			to := square[row*Depth:][:Depth]
			for k, slot := range slots {
				to[slot] = math.Float64frombits(binary.LittleEndian.Uint64(message[k*entrySize:]))
			}
			message = message[len(slots)*entrySize:]
		}
	}
	return nil
}
