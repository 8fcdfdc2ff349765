package jobs

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/vti"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A rowSink takes the bounds of the whole grid, piece by piece in the order of C
// arrays, with a 1 for each point that is an unknown.
type rowSink func(lo, hi []float64, unknown []byte)

func (e *enclosed) save(out *output, page *report.Page) error {
	var sinks []rowSink
	var picture *sketch
	box := enclose.Checkpoint{Bounds: e.outcome.Bounds, Exists: e.outcome.Exists, Unique: e.outcome.Unique}
	unfinished := out != nil && box.Bounds != nil && e.result.Status != Converged && !e.Bare
	if out != nil && box.Bounds != nil {
		sinks = append(sinks, boundsSink(out, e.shape()))
	}
	if page != nil && box.Bounds != nil {
		picture = newSketch(e.system)
		sinks = append(sinks, e.imageSink(out), picture.take)
	}
	if unfinished {
		sinks = append(sinks, checkpointSink(out))
	}
	if err := e.gather(box.Bounds, sinks); err != nil {
		return err
	}
	if unfinished {
		out.seal(e.stateOf(box))
	}
	if page != nil {
		e.describe(page, picture)
	}
	return nil
}

// shape returns that of the grid's arrays.
func (e *enclosure) shape() (shape []int) {
	for _, r := range slices.Backward(e.system.Points[:e.system.Dim]) {
		shape = append(shape, r.Len())
	}
	return shape
}

func boundsSink(out *output, shape []int) rowSink {
	lower, upper := arrayStream(out, lowerFile, shape), arrayStream(out, upperFile, shape)
	return func(lo, hi []float64, _ []byte) {
		lower(lo)
		upper(hi)
	}
}

func (e *enclosure) imageSink(out *output) rowSink {
	image := vti.Image{Points: [3]int{1, 1, 1}, Spacing: [3]float64{1, 1, 1}}
	for axis, a := range e.system.Problem.Axes {
		image.Points[axis], image.Origin[axis], image.Spacing[axis] = a.Points+2, a.From.Value.Mid(), e.system.Steps[axis].Value.Mid()
	}
	for _, name := range []string{"u", "lower", "upper", "width"} {
		image.Arrays = append(image.Arrays, vti.Array{Name: name, Type: "Float64", Size: 8})
	}
	image.Arrays = append(image.Arrays, vti.Array{Name: "unknown", Type: "UInt8", Size: 1})
	offsets, _ := image.Frame(storedFile{out, solutionFile}) // the output keeps any error
	var streams []func([]byte)
	for _, at := range offsets {
		streams = append(streams, out.stream(solutionFile, at))
	}
	var middle, width []float64
	return func(lo, hi []float64, unknown []byte) {
		middle, width = middle[:0], width[:0]
		for i := range lo {
			x := interval.Interval{Lo: lo[i], Hi: hi[i]}
			middle, width = append(middle, x.Mid()), append(width, x.Width())
		}
		for i, data := range [][]byte{comm.Bytes(middle), comm.Bytes(lo), comm.Bytes(hi), comm.Bytes(width), unknown} {
			streams[i](data)
		}
	}
}

// gather sends each row as its lower ends, its upper ends and its flags.
func (e *enclosed) gather(bounds *grid.Bounds, sinks []rowSink) error {
	if bounds == nil {
		return nil
	}
	const bytesPerPoint = 17
	var piece []byte
	ends := make([]float64, 2*e.system.Points[0].Len())
	return comm.Gather(e.session, func(emit func([]byte) error) error {
		return enclose.Rows(e.system, bounds, func(_ grid.Point, lo, hi []float64, unknown []bool) error {
			piece = append(append(piece[:0], comm.Bytes(lo)...), comm.Bytes(hi)...)
			for _, is := range unknown {
				piece = append(piece, byte(comm.Flag(is)))
			}
			return emit(piece)
		})
	}, func(_ int, piece []byte) error {
		n := min(len(piece)/bytesPerPoint, len(ends)/2)
		if err := comm.Decode(ends[:2*n], piece[:len(piece)-n]); err != nil {
			return err
		}
		for _, sink := range sinks {
			sink(ends[:n], ends[n:2*n], piece[16*n:])
		}
		return nil
	})
}

// checkpointSink writes the payload of a checkpoint: the two ends of each point in turn.
func checkpointSink(out *output) rowSink {
	put := out.stream(checkpointFile, 0)
	var pairs []float64
	return func(lo, hi []float64, _ []byte) {
		pairs = pairs[:0]
		for i := range lo {
			pairs = append(pairs, lo[i], hi[i])
		}
		put(comm.Bytes(pairs))
	}
}

func (e *enclosure) stateOf(box enclose.Checkpoint) checkpoint.State {
	return checkpoint.State{Bytes: 16 * int64(e.system.Points.Len()), Exists: box.Exists, Unique: box.Unique}
}

// keep saves a checkpoint.
func (e *enclosed) keep(box enclose.Checkpoint) error {
	out := e.output()
	if out == nil {
		return e.gather(box.Bounds, nil)
	}
	if err := e.gather(box.Bounds, []rowSink{checkpointSink(out)}); err != nil {
		return err
	}
	out.seal(e.stateOf(box))
	e.Log.Info("saving a checkpoint")
	return out.finish(Request{Op: opKeep})
}

// restore hands each rank its layers of the checkpoint, and those next to them.
func (e *enclosed) restore() (*enclose.Checkpoint, error) {
	all := e.system.Points
	window := func(rank int) grid.Box {
		return e.system.Cut(all, enclose.Layers(e.system, rank, e.Size()).Grow(1))
	}
	pairs, err := e.scatter(2*all.Len(), func(rank int) (first, count int) {
		box := window(rank)
		return 2 * all.Offset(grid.Point{box[0].Lo, box[1].Lo, box[2].Lo}), 2 * box.Len()
	})
	own := window(e.Rank())
	return &enclose.Checkpoint{Exists: e.state.Exists, Unique: e.state.Unique, Bounds: &grid.Bounds{Read: func(first grid.Point, lo, hi []float64) {
		row := pairs[2*own.Offset(first):]
		for i := range lo {
			lo[i], hi[i] = row[2*i], row[2*i+1]
		}
	}}}, err
}
