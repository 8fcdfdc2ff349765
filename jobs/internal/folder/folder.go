// Package folder puts a set of files into a folder, whole or not at all.
package folder

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A Folder collects files under temporary names until Commit.
type Folder struct {
	dir   string
	files []*File
}

// A File is being written. Its first error is kept, and reported by Commit.
type File struct {
	*bufio.Writer
	file *os.File
	name string
	err  error
}

// New starts a set of files for a folder that exists.
func New(dir string) *Folder { return &Folder{dir: dir} }

// Create starts a file. Commit puts the files in place in the order of their creation.
func (f *Folder) Create(name string) *File {
	file, err := os.CreateTemp(f.dir, "."+name+".*.part")
	created := &File{Writer: bufio.NewWriterSize(file, 1<<20), file: file, name: name, err: err}
	f.files = append(f.files, created)
	return created
}

// Put writes to the file.
func (f *File) Put(data []byte) { _, _ = f.Write(data) } // the writer keeps the error for Flush

func (f *File) finish() error {
	if f.err == nil {
		f.err = errors.Join(f.Flush(), f.file.Chmod(0o644), f.file.Sync(), f.file.Close())
	}
	return f.err
}

// Commit puts the files in place, once all are safely written. Before that it
// removes the outdated ones, which must include the last of the new ones: then
// that file is there only beside the others of its set.
func (f *Folder) Commit(outdated ...string) error {
	for _, file := range f.files {
		if err := file.finish(); err != nil {
			return fmt.Errorf("cannot write %s, so the folder is left as it was: %w", filepath.Join(f.dir, file.name), err)
		}
	}
	for _, name := range outdated {
		if err := os.Remove(filepath.Join(f.dir, name)); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	for _, file := range f.files {
		if err := os.Rename(file.file.Name(), filepath.Join(f.dir, file.name)); err != nil {
			return err
		}
	}
	f.files = nil
	return nil
}

// Discard removes the files that were not committed.
func (f *Folder) Discard() {
	for _, file := range f.files {
		if file.file != nil {
			_, _ = file.file.Close(), os.Remove(file.file.Name()) // it may be closed or renamed already
		}
	}
	f.files = nil
}
