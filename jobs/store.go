package jobs

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/npy"
)

// The files of a saved run.
const (
	resultFile     = "result.json"
	jobFile        = "job.toml"
	lowerFile      = "lower.npy"
	upperFile      = "upper.npy"
	xFile          = "x.npy"
	reportFile     = "report.html"
	solutionFile   = "solution.vti"
	checkpointFile = "checkpoint"
	logFile        = "evaluations.log"
)

// resultFiles are those that a new result replaces or makes wrong.
var resultFiles = []string{resultFile, lowerFile, upperFile, xFile, reportFile, solutionFile}

// A Store keeps what rank 0 saves. It is a single function, so that it can stand
// for a folder on another host.
type Store func(Request) ([]byte, error)

// A Request is one thing for a Store to do.
type Request struct {
	Op     storeOp
	Name   string
	Offset int64
	Size   int
	Data   []byte
}

type storeOp int

const (
	opRestore storeOp = iota + 1 // drop what is pending, and return the state of the checkpoint
	opWrite                      // to a pending file
	opSeal                       // complete the pending checkpoint, with this state
	opKeep                       // put it in place
	opCommit                     // put the pending result in place
	opRead                       // from the checkpoint or the log
	opAppend                     // to the log
)

// storeChunk is the most bytes in one request.
const storeChunk = 1 << 20

// An output is rank 0's end of a store. It keeps its first error, so that the
// rank goes on taking what the others send.
type output struct {
	store   Store
	writers []*bufio.Writer
	err     error
}

func (o *output) do(r Request) {
	if o.err == nil {
		_, o.err = o.store(r)
	}
}

// A storedFile is a file of a store.
type storedFile struct {
	*output
	name string
}

func (f storedFile) WriteAt(data []byte, at int64) (int, error) {
	for done := 0; done < len(data); done += storeChunk {
		f.do(Request{Op: opWrite, Name: f.name, Offset: at + int64(done), Data: data[done:min(done+storeChunk, len(data))]})
	}
	return len(data), nil
}

func (f storedFile) ReadAt(into []byte, at int64) (n int, err error) {
	for n < len(into) {
		data, err := f.store(Request{Op: opRead, Name: f.name, Offset: at + int64(n), Size: min(len(into)-n, storeChunk)})
		if n += copy(into[n:], data); err != nil {
			return n, err
		}
		if len(data) == 0 {
			return n, io.EOF
		}
	}
	return n, nil
}

// stream returns a function that writes a file from some offset on.
func (o *output) stream(name string, at int64) func(data []byte) {
	w := bufio.NewWriterSize(io.NewOffsetWriter(storedFile{o, name}, at), storeChunk/4)
	o.writers = append(o.writers, w)
	return func(data []byte) { _, _ = w.Write(data) } // a storedFile does not fail
}

func (o *output) put(name string, data []byte) { o.stream(name, 0)(data) }

// finish sends what is buffered, and then a request.
func (o *output) finish(r Request) error {
	for _, w := range o.writers {
		_ = w.Flush()
	}
	o.writers = nil
	o.do(r)
	return o.err
}

// seal completes the checkpoint whose payload has been streamed.
func (o *output) seal(state checkpoint.State) {
	data, err := json.Marshal(state)
	o.err = errors.Join(err, o.finish(Request{Op: opSeal, Data: data}))
}

func arrayStream(out *output, name string, shape []int) func([]float64) {
	put := out.stream(name, 0)
	put(npy.Header(shape))
	return func(values []float64) { put(comm.Bytes(values)) }
}

// scatter gives each rank a run of the doubles in the checkpoint's payload, which must have so many.
func (s *session) scatter(total int, part func(rank int) (first, count int)) ([]float64, error) {
	if s.state.Bytes != 8*int64(total) {
		return nil, &Fault{Place: checkpointFile, Message: fmt.Sprintf("has %d bytes of bounds instead of %d; remove it to start again", s.state.Bytes, 8*total)}
	}
	const chunk = storeChunk / 8
	_, count := part(s.Rank())
	own, piece := make([]float64, count), make([]float64, chunk)
	for at := 0; at < count && s.Rank() > 0; at += chunk {
		if err := comm.ReceiveInto(s, 0, comm.TagTask, own[at:min(at+chunk, count)]); err != nil {
			return nil, err
		}
	}
	for rank := 0; rank < s.Size() && s.Rank() == 0; rank++ {
		first, count := part(rank)
		for at := 0; at < count; at += chunk {
			piece := piece[:min(chunk, count-at)]
			_, err := storedFile{s.output(), checkpointFile}.ReadAt(comm.Bytes(piece), checkpoint.PayloadStart+8*int64(first+at))
			if rank == 0 {
				copy(own[at:], piece)
			} else if err == nil {
				err = s.Send(rank, comm.TagTask, comm.Bytes(piece))
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return own, nil
}
