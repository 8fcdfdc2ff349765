package enclose

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/enclose/vti"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
	kernel "github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A rowSink takes the bounds of the whole grid, piece by piece in the order of C
// arrays, with a 1 for each point that is an unknown.
type rowSink func(lo, hi []float64, unknown []byte)

func (e *gridEnding) Save(r *result.Result, out *store.Output, page *report.Page) error {
	t, bounds := e.task, e.outcome.Bounds
	var sinks []rowSink
	resumable := out != nil && bounds != nil && e.session.NeedsLastCheckpoint(r)
	if resumable {
		sinks = append(sinks, checkpointSink(out))
	}
	picture, err := t.saveBounds(e.session.Comm(), bounds, destination{r, out, page}, sinks)
	if err != nil {
		return err
	}
	if resumable {
		t.sealCheckpoint(out, e.outcome.Exists, e.outcome.Unique)
	}
	if page != nil {
		t.describe(page, picture, r)
	}
	return nil
}

// A destination is where a rank saves. Only rank 0 has an output, and unless the run is bare a page.
type destination struct {
	result *result.Result
	out    *store.Output
	page   *report.Page
}

// saveBounds is called on all ranks. It writes the bounds at the grid points to their files, and to any
// further sinks. It returns a sketch of them if there are bounds and a page.
func (t *problem) saveBounds(c comm.Comm, bounds *grid.Bounds, to destination, sinks []rowSink) (*sketch, error) {
	if bounds == nil {
		return nil, nil
	}
	if to.out != nil {
		sinks = append(sinks, boundsSink(to.out, t.shape()))
	}
	var picture *sketch
	var table *csvWriter
	if to.page != nil {
		picture = newSketch(t.system, t.job.ProvedFor == result.ForEquation)
		sinks = append(sinks, t.imageSink(to.out), picture.take)
		table = t.startCSV(to.result, to.out, to.page)
	}
	if table != nil {
		sinks = append(sinks, table.take)
	}
	if err := t.gather(c, bounds, sinks); err != nil {
		return nil, err
	}
	if table != nil {
		to.result.CSVChecksum = table.checksum()
	}
	return picture, nil
}

// shape returns that of the grid's arrays.
func (t *problem) shape() (shape []int) {
	for _, r := range slices.Backward(t.system.Points[:t.system.Dim]) {
		shape = append(shape, r.Len())
	}
	return shape
}

func boundsSink(out *store.Output, shape []int) rowSink {
	lower, upper := out.Array(store.LowerFile, shape), out.Array(store.UpperFile, shape)
	return func(lo, hi []float64, _ []byte) {
		lower(lo)
		upper(hi)
	}
}

func (t *problem) imageSink(out *store.Output) rowSink {
	image := vti.Image{Points: [3]int{1, 1, 1}, Spacing: [3]float64{1, 1, 1}}
	for axis, a := range t.system.Problem.Axes {
		image.Points[axis] = a.Points + 2
		image.Origin[axis] = a.From.Value.Mid()
		image.Spacing[axis] = t.system.Steps[axis].Value.Mid()
	}
	for _, name := range []string{"u", "lower", "upper", "width"} {
		image.Arrays = append(image.Arrays, vti.Array{Name: name, Type: "Float64", Size: 8})
	}
	image.Arrays = append(image.Arrays, vti.Array{Name: "unknown", Type: "UInt8", Size: 1})
	offsets, _ := image.Frame(out.File(store.SolutionFile)) // the output keeps any error
	var streams []func([]byte)
	for _, at := range offsets {
		streams = append(streams, out.Stream(store.SolutionFile, at))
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
func (t *problem) gather(c comm.Comm, bounds *grid.Bounds, sinks []rowSink) error {
	if bounds == nil {
		return nil
	}
	const bytesPerPoint = 2*8 + 1
	var piece []byte
	ends := make([]float64, 2*t.system.Points[0].Len())
	return comm.Gather(c, func(emit func([]byte) error) error {
		return kernel.Rows(t.system, bounds, func(_ grid.Point, lo, hi []float64, unknown []bool) error {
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
			sink(ends[:n], ends[n:2*n], piece[len(piece)-n:])
		}
		return nil
	})
}
