package store

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/folder"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// Open takes a folder for a new run. It refuses one in which saving would
// replace a file that is not from an earlier run.
func Open(dir string, job *spec.Job) (*Folder, error) {
	return open(dir, job, func(f *Folder) error {
		if err := f.checkForeign(); err != nil {
			return err
		}
		if f.has(ResultFile) || f.has(CheckpointFile) {
			return nil // an earlier result stays until there is something to put in its place
		}
		return f.begin()
	})
}

// Reopen takes the folder of an earlier run of the job, to go on from any checkpoint there.
func Reopen(dir string, job *spec.Job) (*Folder, error) { return open(dir, job, (*Folder).restore) }

// HasCheckpoint reports whether a folder has one.
func HasCheckpoint(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, CheckpointFile))
	return err == nil
}

func open(dir string, job *spec.Job, prepare func(*Folder) error) (*Folder, error) {
	files, err := folder.Open(dir)
	if err != nil {
		return nil, badFolder("cannot write to %s (%v); choose another folder", dir, err)
	}
	f := &Folder{files: files, job: job}
	f.problem, err = job.Identity()
	if err == nil {
		err = prepare(f)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func badFolder(format string, args ...any) error {
	return &spec.Fault{Key: "--out", Message: fmt.Sprintf(format, args...)}
}

func (f *Folder) checkForeign() error {
	_, resultErr := ReadResult(f.files.Path(""))
	_, checkpointErr := f.readCheckpoint()
	ours := resultErr == nil || checkpointErr == nil
	jobPath := f.files.Path(JobFile)
	saved, err := os.ReadFile(jobPath)
	if err == nil && string(saved) != f.job.AsRun() && (!ours || sameFile(f.job.Source.Path, jobPath)) {
		return badFolder("saving would replace %s with another job; choose another folder", jobPath)
	}
	names := append(slices.Clone(resultFiles), CheckpointFile, LogFile)
	for _, data := range f.job.Data() {
		if !sameFile(data.Path, f.files.Path(data.Saved)) {
			names = append(names, data.Saved)
		}
	}
	for _, name := range names {
		if !ours && f.has(name) {
			return badFolder("%s is not from an earlier run, and saving would replace it; move it, or choose another folder",
				f.files.Path(name))
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

func (f *Folder) readCheckpoint() (h checkpoint.Header, err error) {
	file, err := os.Open(f.files.Path(CheckpointFile))
	if err != nil {
		return h, err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return h, err
	}
	return checkpoint.Verify(file, size)
}

func (f *Folder) restore() error {
	if !f.has(CheckpointFile) {
		return nil
	}
	h, err := f.readCheckpoint()
	if err == nil && h.Problem != f.problem {
		err = errors.New("is from another problem: its equation, data or start differ from the job's")
	}
	if err != nil {
		const cure = "; restore what was changed, or remove it to start again"
		return &spec.Fault{Place: f.files.Path(CheckpointFile), Message: err.Error() + cure}
	}
	f.resumed = true
	f.state = &h.State
	return nil
}
