package deal

import (
	"errors"

	"github.com/pincer/pincer/comm"
)

const tagValue = comm.TagHalo

// encode writes a key, and then a 0 and the numbers or a 1 and the failure.
func encode(key Key, v Value) []byte {
	if v.Failure != "" {
		return append(append(key[:], 1), v.Failure...)
	}
	return append(append(key[:], 0), comm.Bytes(v.Numbers)...)
}

func decode(message []byte) (key Key, v Value, err error) {
	if len(message) <= len(key) {
		return key, v, errors.New("a message with a value is too short")
	}
	key, rest := Key(message), message[len(key)+1:]
	if message[len(key)] == 1 {
		return key, Value{Failure: string(rest)}, nil
	}
	v.Numbers = make([]float64, len(rest)/8)
	return key, v, comm.Decode(v.Numbers, rest)
}
