package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

const (
	magic  = "pincer checkpoint\n"
	format = 1
	// PayloadStart is where the payload begins.
	PayloadStart  = int64(len(magic) + 2)
	longestHeader = 1 << 16
)

// A Header says whose state a file holds.
type Header struct {
	Problem string `json:"problem"` // a hash of all that the state depends on
	State
}

// A State describes a payload. One without bytes stands for the start of a run.
type State struct {
	Bytes  int64 `json:"bytes"`
	Exists bool  `json:"exists"`
	Unique bool  `json:"unique"`
	// Revision is that of the arithmetic which computed the payload.
	Revision int `json:"revision,omitempty"`
}

// Revision is that of this program's arithmetic. Revision 0 took a constant that
// is below the doubles for 0, so its box for a job with such a constant may be wrong.
const Revision = 1

// A File can be read and written anywhere.
type File interface {
	io.ReaderAt
	io.WriterAt
}

func sum(file io.ReaderAt, size int64) ([]byte, error) {
	hash := sha256.New()
	_, err := io.CopyN(hash, io.NewSectionReader(file, 0, size), size)
	return hash.Sum(nil), err
}

// Seal completes a file whose payload is in place.
func Seal(file File, h Header) error {
	tail, err := json.Marshal(h)
	tail = binary.LittleEndian.AppendUint32(tail, uint32(len(tail)))
	_, startErr := file.WriteAt(binary.LittleEndian.AppendUint16([]byte(magic), format), 0)
	_, tailErr := file.WriteAt(tail, PayloadStart+h.Bytes)
	if err = errors.Join(err, startErr, tailErr); err != nil {
		return err
	}
	size := PayloadStart + h.Bytes + int64(len(tail))
	hash, err := sum(file, size)
	if err == nil {
		_, err = file.WriteAt(hash, size)
	}
	return err
}

var errDamaged = errors.New("is damaged: its checksum does not match")

// Verify reads a whole file, and returns its header if all is well.
func Verify(file io.ReaderAt, size int64) (h Header, err error) {
	var start [PayloadStart]byte
	var end [4 + sha256.Size]byte
	if _, err := file.ReadAt(start[:], 0); err != nil || !bytes.HasPrefix(start[:], []byte(magic)) {
		return h, errors.New("is damaged, or no checkpoint of Pincer's")
	}
	if version := binary.LittleEndian.Uint16(start[len(magic):]); version != format {
		return h, fmt.Errorf("is damaged or from a newer Pincer: it has format %d, and this version reads %d", version, format)
	}
	if _, err := file.ReadAt(end[:], size-int64(len(end))); err != nil {
		return h, errDamaged
	}
	length := int64(binary.LittleEndian.Uint32(end[:]))
	hash, err := sum(file, size-sha256.Size)
	if err != nil || !bytes.Equal(hash, end[4:]) || length > min(longestHeader, size) {
		return h, errDamaged
	}
	at := size - int64(len(end)) - length
	text := io.NewSectionReader(file, max(at, 0), length)
	if err := json.NewDecoder(text).Decode(&h); err != nil || h.Bytes != at-PayloadStart {
		return Header{}, errDamaged
	}
	return h, nil
}
