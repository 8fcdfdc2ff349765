package tiled

import (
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
	for first := 0; first < chunks; first += chunksInMessage {
		piece := squares[first:min(first+chunksInMessage, chunks)]
		into.message = into.message[:0]
		for i, square := range piece {
			for k, position := range positions {
				into.take(square[slots[c.Rank()][k]:], s.Chunks[first+i].Column(position), c.Size() > 1)
			}
		}
		for rank := range c.Size() {
			if rank != c.Rank() && len(positions) > 0 {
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
				if err := into.receive(c, rank, theirs, squares[first:min(first+chunksInMessage, chunks)]); err != nil {
					return nil, err
				}
			}
		}
	}
	return squares, nil
}

// take copies a tile's column into a square's, and also into the message if there is to be one.
func (q *Squares) take(to, from []float64, send bool) {
	var column [Depth]float64
	for row := range column {
		column[row] = from[row*Width]
		to[row*Depth] = column[row]
	}
	if send {
		q.message = append(q.message, column[:]...)
	}
}

func (q *Squares) receive(c comm.Comm, from int, slots []int, squares [][]float64) error {
	if size := len(squares) * len(slots) * Depth; size <= cap(q.message) {
		q.message = q.message[:size]
	} else {
		q.message = make([]float64, size)
	}
	if err := comm.ReceiveInto(c, from, comm.TagTask, q.message); err != nil {
		return err
	}
	for i, square := range squares {
		for k, slot := range slots {
			for row, value := range q.message[(i*len(slots)+k)*Depth:][:Depth] {
				square[row*Depth+slot] = value
			}
		}
	}
	return nil
}
