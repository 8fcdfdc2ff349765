package splinefile

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/textfile"
	"github.com/pincer/pincer/kernels/equation"
	"github.com/pincer/pincer/kernels/interval"
)

// Format is the version of the two files.
const Format = 1

const (
	maxAxes = 3
	// parts are the rows of the array: the lower spline's head and tail, and then the upper one's.
	parts = 4
)

// A header is the content of store.MeshFile. In a pair of ends, null stands for an infinite one.
type header struct {
	Format int             `json:"format"`
	Degree int             `json:"degree"`
	Clamp  []result.Number `json:"clamp"`
	Range  []result.Number `json:"range"`
	Knots  equation.Mesh   `json:"knots"`
}

// Write leaves any error with the output.
func Write(out *store.Output, c *equation.Certificate) {
	h := header{Format: Format, Degree: equation.Degree, Clamp: pairOf(c.Clamp), Range: pairOf(c.Range), Knots: c.Mesh}
	text, err := json.MarshalIndent(h, "", "  ")
	out.Fail(err)
	out.Put(store.MeshFile, append(text, '\n'))
	put := out.Array(store.SplinesFile, shapeOf(c.Mesh))
	for _, part := range [parts][]float64{c.Lower.Head, c.Lower.Tail, c.Upper.Head, c.Upper.Tail} {
		put(part)
	}
}

// Read loads the splines of a folder. Its error is a *spec.Fault that names the file.
func Read(dir string) (*equation.Certificate, error) {
	h, err := readHeader(filepath.Join(dir, store.MeshFile))
	if err != nil {
		return nil, err
	}
	values, err := store.ReadArray(filepath.Join(dir, store.SplinesFile), shapeOf(h.Knots))
	if err != nil {
		return nil, err
	}
	part := slices.Collect(slices.Chunk(values, len(values)/parts))
	return &equation.Certificate{
		Mesh:  h.Knots,
		Lower: equation.Spline{Head: part[0], Tail: part[1]},
		Upper: equation.Spline{Head: part[2], Tail: part[3]},
		Clamp: intervalOf(h.Clamp),
		Range: intervalOf(h.Range),
	}, nil
}

func readHeader(path string) (h header, err error) {
	file, err := os.Open(path)
	if err != nil {
		return h, store.NotARun(err)
	}
	defer file.Close()
	text, err := io.ReadAll(textfile.Unicode(file))
	if err == nil {
		err = json.Unmarshal(text, &h) // which goes on after a field of another type, so a later format is still seen
	}
	var message string
	switch {
	case h.Format > Format:
		message = fmt.Sprintf("has format %d, and this version reads up to %d; use a newer Pincer", h.Format, Format)
	case err != nil || !h.isComplete():
		message = "is not a mesh of Pincer's, or is damaged; restore it or run the job again"
	default:
		return h, nil
	}
	return h, &spec.Fault{Place: path, Message: message}
}

// isComplete reports whether the header has all its parts, with at least one cell in each segment.
func (h header) isComplete() bool {
	hasNoCell := func(knots []float64) bool { return len(knots) < 2 }
	for _, segments := range h.Knots {
		if len(segments) == 0 || slices.ContainsFunc(segments, hasNoCell) {
			return false
		}
	}
	hasAxes := len(h.Knots) >= 1 && len(h.Knots) <= maxAxes
	return h.Format >= 1 && h.Degree == equation.Degree && len(h.Clamp) == 2 && len(h.Range) == 2 && hasAxes
}

// shapeOf returns that of the array: the parts, and then the axes with x last.
func shapeOf(mesh equation.Mesh) []int {
	shape, counts := []int{parts}, mesh.Shape()
	for _, n := range slices.Backward(counts[:len(mesh)]) {
		shape = append(shape, n)
	}
	return shape
}

func pairOf(x interval.Interval) []result.Number {
	return []result.Number{result.Number(x.Lo), result.Number(x.Hi)}
}

func intervalOf(pair []result.Number) interval.Interval {
	x := interval.Entire()
	if lower := float64(pair[0]); !math.IsNaN(lower) {
		x.Lo = lower
	}
	if upper := float64(pair[1]); !math.IsNaN(upper) {
		x.Hi = upper
	}
	return x
}
