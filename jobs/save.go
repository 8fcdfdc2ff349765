package jobs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/internal/folder"
	"github.com/pincer/pincer/jobs/internal/npy"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/enclose"
	"github.com/pincer/pincer/kernels/grid"
)

// The files of a saved result.
const (
	resultFile   = "result.json"
	jobFile      = "job.toml"
	lowerFile    = "lower.npy"
	upperFile    = "upper.npy"
	reportFile   = "report.html"
	solutionFile = "solution.vti"
)

// outdated are the files that a new result replaces or makes wrong.
var outdated = []string{resultFile, lowerFile, upperFile, reportFile, solutionFile}

// PrepareFolder makes the folder for a result, and refuses one in which saving
// would fail or would replace a file that is not from an earlier result.
func (j *Job) PrepareFolder(dir string) error {
	fault := func(format string, args ...any) error {
		return &Fault{Key: "--out", Message: fmt.Sprintf(format, args...)}
	}
	err := os.MkdirAll(dir, 0o777)
	var probe *os.File
	if err == nil {
		probe, err = os.CreateTemp(dir, ".probe.*.part")
	}
	if err != nil || errors.Join(probe.Close(), os.Remove(probe.Name())) != nil {
		return fault("cannot write to %s (%v); choose another folder", dir, err)
	}
	var earlier Result
	text, _ := os.ReadFile(filepath.Join(dir, resultFile)) // if there is none, all files are foreign
	ours := json.Unmarshal(text, &earlier) == nil && earlier.Format > 0 && earlier.Kind != ""
	saved, err := os.ReadFile(filepath.Join(dir, jobFile))
	if err == nil && string(saved) != j.asRun() && (!ours || sameFile(j.Source.Path, filepath.Join(dir, jobFile))) {
		return fault("saving would replace %s with another job; choose another folder", filepath.Join(dir, jobFile))
	}
	for _, name := range outdated {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !ours {
			return fault("%s is not from an earlier result, and saving would replace it; move it, or choose another folder", filepath.Join(dir, name))
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

// fieldFile is the name of a field's copy in a saved result.
func fieldFile(name, path string) string {
	return "field-" + name + strings.ToLower(filepath.Ext(path))
}

// asRun returns the job with its overrides applied and its fields beside it. If
// that changes nothing, it is the user's text, comments and all.
func (j *Job) asRun() string {
	root, changed := *j.root, len(j.Source.Overrides) > 0
	root.Items = slices.Clone(root.Items)
	for i, table := range root.Items {
		if plain(table.Key) == "fields" {
			root.Items[i] = &tomldoc.Value{Key: table.Key}
			for _, f := range table.Items {
				name := fieldFile(f.Key, f.Text)
				root.Items[i].Items = append(root.Items[i].Items, &tomldoc.Value{Kind: tomldoc.String, Key: f.Key, Text: name})
				changed = changed || name != f.Text
			}
		}
	}
	if changed {
		return root.Document()
	}
	return j.Source.Text
}

// A rowSink takes the bounds of the whole grid, piece by piece in the order of
// C arrays.
type rowSink func(lo, hi []float64, unknown []bool)

// save streams the bounds to rank 0, which writes the folder. finish is called
// just before the result itself is written.
func (j *Job) save(c comm.Comm, dir string, bounds *grid.Bounds, r *Result, h *history, finish func()) error {
	if c.Rank() > 0 {
		return j.gather(c, bounds, nil)
	}
	files := folder.New(dir)
	defer files.Discard()
	var sinks []rowSink
	if bounds != nil {
		sinks = append(sinks, j.arrays(files))
	}
	if err := j.gather(c, bounds, sinks); err != nil {
		return err
	}
	for name, f := range j.fields {
		if err := copyFile(files.Create(fieldFile(name, f.Path)), f.Path); err != nil {
			return err
		}
	}
	files.Create(jobFile).Put([]byte(j.asRun()))
	finish()
	files.Create(resultFile).Put(JSON(r))
	return files.Commit(outdated...)
}

func copyFile(to io.Writer, path string) error {
	from, err := os.Open(path)
	if err == nil {
		defer from.Close()
		_, err = io.Copy(to, from)
	}
	return err
}

// shape returns that of the grid's arrays.
func (j *Job) shape() (shape []int) {
	for _, r := range slices.Backward(j.system.Points[:j.system.Dim]) {
		shape = append(shape, r.Len())
	}
	return shape
}

func (j *Job) arrays(files *folder.Folder) rowSink {
	lower, upper := files.Create(lowerFile), files.Create(upperFile)
	lower.Put(npy.Header(j.shape()))
	upper.Put(npy.Header(j.shape()))
	return func(lo, hi []float64, _ []bool) {
		lower.Put(comm.Bytes(lo))
		upper.Put(comm.Bytes(hi))
	}
}

// gather sends each row as its lower ends, its upper ends and a byte for each
// point that says whether it is an unknown.
func (j *Job) gather(c comm.Comm, bounds *grid.Bounds, sinks []rowSink) error {
	if bounds == nil {
		return nil
	}
	const bytesPerPoint = 17
	var piece []byte
	size := j.system.Points[0].Len()
	ends, flags := make([]float64, 2*size), make([]bool, size)
	return comm.Gather(c, func(emit func([]byte) error) error {
		return enclose.Rows(j.system, bounds, func(_ grid.Point, lo, hi []float64, unknown []bool) error {
			piece = append(append(piece[:0], comm.Bytes(lo)...), comm.Bytes(hi)...)
			for _, is := range unknown {
				piece = append(piece, byte(comm.Flag(is)))
			}
			return emit(piece)
		})
	}, func(_ int, piece []byte) error {
		n := min(len(piece)/bytesPerPoint, size)
		if err := comm.Decode(ends[:2*n], piece[:len(piece)-n]); err != nil {
			return err
		}
		for i, flag := range piece[16*n:] {
			flags[i] = flag != 0
		}
		for _, sink := range sinks {
			sink(ends[:n], ends[n:2*n], flags[:n])
		}
		return nil
	})
}
