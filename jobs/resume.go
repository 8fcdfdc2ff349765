package jobs

import (
	"os"
	"path/filepath"

	"github.com/pincer/pincer/jobs/internal/store"
)

// OpenFolder takes a folder for a new run. It refuses one in which saving would
// replace a file that is not from an earlier run.
func (j *Job) OpenFolder(dir string) (*Folder, error) { return store.Open(dir, j.checked.Spec) }

// ReopenFolder is OpenFolder, but goes on from the folder's checkpoint if it has one.
func (j *Job) ReopenFolder(dir string) (*Folder, error) {
	if !store.HasCheckpoint(dir) {
		return j.OpenFolder(dir)
	}
	return store.Reopen(dir, j.checked.Spec)
}

// Resume returns the job in a folder, and the folder ready to go on from its
// checkpoint. A limit that stopped the last run is lifted, unless an override sets it.
func Resume(dir string, overrides []string) (*Job, *Folder, error) {
	path := filepath.Join(dir, store.JobFile)
	if _, err := os.Stat(path); err != nil {
		return nil, nil, store.NotARun(err)
	}
	if last, err := ReadResult(dir); err == nil && last.Limit != "" {
		overrides = append([]string{last.Limit + "="}, overrides...)
	}
	job, err := Read(path, overrides)
	if err != nil {
		return nil, nil, err
	}
	f, err := store.Reopen(dir, job.checked.Spec)
	return job, f, err
}
