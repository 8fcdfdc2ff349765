package deal

import (
	"context"
	"crypto/sha256"
	"math"
	"time"

	"github.com/pincer/pincer/comm"
)

// A Value is what a function gave at a point: numbers, or else why not.
type Value struct {
	Numbers []float64
	Failure string
}

// A Key stands for a point.
type Key [16]byte

// KeyOf returns the key of a point.
func KeyOf(x []float64) Key {
	sum := sha256.Sum256(comm.Bytes(x))
	return Key(sum[:16])
}

// A Function may take long, and should give up once the context ends.
type Function func(ctx context.Context, x []float64) Value

// A Worker evaluates the function on one rank. It outlasts a restart of other ranks.
type Worker struct {
	Function Function
	// Dear says that a value may take long, or must not be lost.
	Dear bool
	// Count is how many values this rank has computed.
	Count int

	known   map[Key]Value // the values so far, if the function is Dear
	running *evaluation
}

type evaluation struct {
	key    Key
	done   chan Value
	cancel context.CancelFunc
}

// start begins an evaluation, which for a dear function goes on in the background.
func (w *Worker) start(ctx context.Context, key Key, x []float64) {
	ctx, cancel := context.WithCancel(ctx)
	e := &evaluation{key, make(chan Value, 1), cancel}
	w.running = e
	if w.Dear {
		go func() { e.done <- checked(w.Function(ctx, x)) }()
	} else {
		e.done <- checked(w.Function(ctx, x))
	}
}

func checked(v Value) Value {
	for _, number := range v.Numbers {
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return Value{Failure: "gave a value that is not a finite number"}
		}
	}
	return v
}

// await returns the running evaluation's value, if it comes within the limit.
func (w *Worker) await(limit time.Duration) (key Key, v Value, done bool) {
	e := w.running
	if len(e.done) > 0 {
		v = <-e.done
	} else {
		select {
		case v = <-e.done:
		case <-time.After(limit):
			return key, v, false
		}
	}
	e.cancel()
	if w.Dear {
		w.Learn(e.key, v)
	}
	w.running, w.Count = nil, w.Count+1
	return e.key, v, true
}

// Abandon ends the running evaluation, if there is one.
func (w *Worker) Abandon() {
	if w.running != nil {
		w.running.cancel()
		<-w.running.done
		w.running = nil
	}
}

// Learn adds a value that was computed earlier.
func (w *Worker) Learn(key Key, v Value) {
	if w.known == nil {
		w.known = map[Key]Value{}
	}
	w.known[key] = v
}

// patience is how long a rank evaluates between two looks at its messages.
const patience = 20 * time.Millisecond

// Serve evaluates the points that the dealer sends, until that is closed. Every rank but 0 calls it.
func (w *Worker) Serve(ctx context.Context, c comm.Comm) error {
	err := w.pool(c, nil)
	for err == nil {
		message, ok := c.Take(0, comm.TagTask)
		switch {
		case ok && len(message) == 0:
			w.Abandon()
			return nil
		case ok:
			x := make([]float64, len(message)/8)
			if err = comm.Decode(x, message); err == nil {
				w.start(ctx, KeyOf(x), x)
			}
		case w.running == nil:
			err = c.Wait(comm.Forever)
		default:
			if key, v, done := w.await(patience); done {
				err = c.Send(0, tagValue, encode(key, v))
			} else {
				err = c.Wait(0)
			}
		}
	}
	return err
}

// pool lets the running evaluations end, and passes every rank's known values to learn on rank 0.
func (w *Worker) pool(c comm.Comm, learn func(Key, Value) error) error {
	for w.running != nil {
		if _, _, done := w.await(patience); !done {
			if err := c.Wait(0); err != nil {
				return err
			}
		}
	}
	return comm.Gather(c, func(emit func([]byte) error) error {
		for key, v := range w.known {
			if err := emit(encode(key, v)); err != nil {
				return err
			}
		}
		return nil
	}, func(_ int, piece []byte) error {
		key, v, err := decode(piece)
		if err != nil {
			return err
		}
		return learn(key, v)
	})
}
