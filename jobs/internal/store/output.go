package store

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/npy"
)

// An Output is rank 0's end of a store. It keeps its first error in writing, so that the
// rank goes on taking what the others send. What is written is pending until Keep or Commit.
type Output struct {
	store   Store
	writers []*bufio.Writer
	err     error
}

// NewOutput returns one that has written nothing.
func NewOutput(store Store) *Output { return &Output{store: store} }

// Fail notes an error, unless there is an earlier one.
func (o *Output) Fail(err error) {
	if o.err == nil {
		o.err = err
	}
}

func (o *Output) do(r Request) {
	if o.err == nil {
		_, o.err = o.store(r)
	}
}

// Restore drops what is pending, and returns the state of the checkpoint to go on from, or nil.
func (o *Output) Restore() (state *checkpoint.State, err error) {
	text, err := o.store(Request{Op: opRestore})
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(text, &state)
	return state, err
}

// A File is written to the pending files, and read from those in place.
type File struct {
	out  *Output
	name string
}

// File returns the one of some name.
func (o *Output) File(name string) File { return File{o, name} }

// WriteAt leaves any error with the Output.
func (f File) WriteAt(data []byte, at int64) (int, error) {
	for done := 0; done < len(data); done += Chunk {
		f.out.do(Request{Op: opWrite, Name: f.name, Offset: at + int64(done), Data: data[done:min(done+Chunk, len(data))]})
	}
	return len(data), nil
}

// ReadAt reads the checkpoint or the log.
func (f File) ReadAt(into []byte, at int64) (n int, err error) {
	for n < len(into) {
		data, err := f.out.store(Request{Op: opRead, Name: f.name, Offset: at + int64(n), Size: min(len(into)-n, Chunk)})
		n += copy(into[n:], data)
		if err != nil {
			return n, err
		}
		if len(data) == 0 {
			return n, io.EOF
		}
	}
	return n, nil
}

// Stream returns a function that writes a file from some offset on.
func (o *Output) Stream(name string, at int64) func(data []byte) {
	const buffered = Chunk / 4
	w := bufio.NewWriterSize(io.NewOffsetWriter(o.File(name), at), buffered)
	o.writers = append(o.writers, w)
	return func(data []byte) { _, _ = w.Write(data) } // a File does not fail
}

// Put writes a whole file.
func (o *Output) Put(name string, data []byte) { o.Stream(name, 0)(data) }

// Array starts a .npy file, and returns a function that writes its values in C order.
func (o *Output) Array(name string, shape []int) func([]float64) {
	put := o.Stream(name, 0)
	put(npy.Header(shape))
	return func(values []float64) { put(comm.Bytes(values)) }
}

// finish sends what is buffered, and then a request.
func (o *Output) finish(r Request) error {
	for _, w := range o.writers {
		_ = w.Flush()
	}
	o.writers = nil
	o.do(r)
	return o.err
}

// Seal completes the checkpoint whose payload has been streamed.
func (o *Output) Seal(state checkpoint.State) {
	state.Revision = checkpoint.Revision
	data, err := json.Marshal(state)
	o.err = errors.Join(err, o.finish(Request{Op: opSeal, Data: data}))
}

// Keep puts the sealed checkpoint in place.
func (o *Output) Keep() error { return o.finish(Request{Op: opKeep}) }

// Commit puts the result in place, with all that is pending.
func (o *Output) Commit() error { return o.finish(Request{Op: opCommit}) }

// Append adds to the log, at once.
func (o *Output) Append(data []byte) error {
	_, err := o.store(Request{Op: opAppend, Data: data})
	return err
}
