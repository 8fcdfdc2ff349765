package folder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A Folder collects files under temporary names until Commit.
type Folder struct {
	dir     *os.File
	pending map[string]*os.File
}

const suffix = ".pincer-part"

// Open makes a folder if need be, and takes it for this process alone. It removes
// what a killed one has left half written.
func Open(path string) (*Folder, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if !lock(dir) {
		return nil, errors.Join(errors.New("another run is using it"), dir.Close())
	}
	f := &Folder{dir, map[string]*os.File{}}
	names, err := dir.Readdirnames(0)
	for _, name := range names {
		if strings.HasPrefix(name, ".") && strings.HasSuffix(name, suffix) {
			err = errors.Join(err, os.Remove(f.Path(name)))
		}
	}
	if err == nil {
		_, err = f.File("probe")
	}
	f.Discard()
	if err != nil {
		return nil, errors.Join(err, dir.Close())
	}
	return f, nil
}

// lock reports false if another process keeps the folder. It waits a little, since a
// run that has just been killed holds the lock until its memory has been freed.
func lock(dir *os.File) bool {
	const patience, pause = 2 * time.Second, 10 * time.Millisecond
	for began := time.Now(); time.Since(began) < patience; time.Sleep(pause) {
		// Some network file systems have no locks; those go unguarded.
		if !errors.Is(syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
			return true
		}
	}
	return false
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir.Name(), name) }

// File returns the pending file of that name, which starts empty.
func (f *Folder) File(name string) (*os.File, error) {
	if f.pending[name] == nil {
		file, err := os.OpenFile(f.Path("."+name+suffix), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
		f.pending[name] = file
	}
	return f.pending[name], nil
}

// Commit puts the pending files in place, once all are safely written. Before
// that it removes the outdated ones, and the one named last, which is also put in
// place last: so that file is only ever there beside the others of its set. A
// pending file that is alone replaces its old version in one step.
func (f *Folder) Commit(last string, outdated ...string) error {
	defer f.Discard()
	var names []string
	for name, file := range f.pending {
		if err := file.Sync(); err != nil {
			return fmt.Errorf("%s: %w", f.Path(name), err)
		}
		if name != last {
			names = append(names, name)
		}
	}
	for _, name := range outdated {
		if f.pending[name] == nil || name == last && names != nil {
			if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, os.ErrNotExist) {
				return err
			}
		}
	}
	slices.Sort(names)
	for _, name := range append(names, last) {
		if err := os.Rename(f.pending[name].Name(), f.Path(name)); err != nil {
			return err
		}
	}
	_ = f.dir.Sync() // not every file system can
	return nil
}

// Discard drops the pending files.
func (f *Folder) Discard() {
	for name, file := range f.pending {
		_, _ = file.Close(), os.Remove(file.Name()) // it may be in place by now
		delete(f.pending, name)
	}
}

// Close drops the pending files and gives the folder up.
func (f *Folder) Close() {
	f.Discard()
	f.dir.Close()
}
