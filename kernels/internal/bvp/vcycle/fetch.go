package vcycle

import (
	"errors"
	"math"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/partition"
)

// In a message with weights, each row starts with one of these.
const (
	repeatedRow = iota // it is the row before, and nothing follows
	plainRow           // its entries follow
	rowOfRuns          // pairs of a length and a value follow, until the row is full
)

// longestRun is a length that single precision holds exactly.
const longestRun = 1 << 24

var errShortWeights = errors.New("a message with weights is too short")

// fetch gets other ranks' layers of the weights.
func (w *weights) fetch(swap *comm.Swap) error { return swap.Run(w.pack, w.unpack) }

func (w *weights) pack(layers partition.Range) []byte {
	var message []float32
	for _, f := range w.fields() {
		last := f.zeros
		w.sites(layers, func(at site) {
			if row := f.of(at); &row[0] == &last[0] {
				message = append(message, repeatedRow)
			} else {
				message, last = appendRow(message, row[:w.rowSize()]), row
			}
		})
	}
	return comm.Bytes(message)
}

// appendRow appends a row as runs of equal entries, if that is shorter.
func appendRow(message, row []float32) []float32 {
	start := len(message)
	message = append(message, rowOfRuns)
	for rest := row; len(rest) > 0; {
		if len(message)-start > len(row) {
			return append(append(message[:start], plainRow), row...)
		}
		length := 1
		for length < min(len(rest), longestRun) && math.Float32bits(rest[length]) == math.Float32bits(rest[0]) {
			length++
		}
		message = append(message, float32(length), rest[0])
		rest = rest[length:]
	}
	return message
}

func (w *weights) unpack(layers partition.Range, data []byte) error {
	message := make([]float32, len(data)/4)
	err := comm.Decode(message, data)
	for _, f := range w.fields() {
		f.reserve(layers)
		last := f.zeros
		w.sites(layers, func(at site) {
			switch {
			case err != nil:
			case len(message) == 0:
				err = errShortWeights
			case message[0] == repeatedRow:
				message = message[1:]
			default:
				last = f.newRow()
				message, err = takeRow(message, last[:w.rowSize()])
			}
			f.set(at.j, at.k, last)
		})
	}
	return err
}

// takeRow undoes appendRow, and returns the rest of the message.
func takeRow(message, row []float32) ([]float32, error) {
	form, message := message[0], message[1:]
	if form == plainRow {
		if len(message) < len(row) {
			return nil, errShortWeights
		}
		return message[copy(row, message):], nil
	}
	for len(row) > 0 {
		if len(message) < 2 {
			return nil, errShortWeights
		}
		length := min(int(message[0]), len(row))
		for i := range length {
			row[i] = message[1]
		}
		row, message = row[length:], message[2:]
	}
	return message, nil
}
