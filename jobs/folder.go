package jobs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/jobs/folder"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
)

// A Folder is where a job is saved. Its method Do is a Store.
type Folder struct {
	files   *folder.Folder
	job     *Job
	problem string // see Job.identity

	resumed bool              // what the folder holds is of this problem
	begun   bool              // it holds the job as it is run now
	state   *checkpoint.State // of its checkpoint, if that is of this run
	sealed  *checkpoint.State // of the pending one
	log     *os.File
}

func openFolder(dir string) (*Folder, error) {
	files, err := folder.Open(dir)
	if err != nil {
		return nil, &Fault{Key: "--out", Message: fmt.Sprintf("cannot write to %s (%v); choose another folder", dir, err)}
	}
	return &Folder{files: files}, nil
}

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.files.Path(name))
	return err == nil
}

// OpenFolder takes a folder for a new run. It refuses one in which saving would
// replace a file that is not from an earlier run.
func (j *Job) OpenFolder(dir string) (*Folder, error) {
	f, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	if f.job, err = j, j.checkForeign(f); err == nil {
		f.problem, err = j.identity()
	}
	// An earlier result stays until there is something to put in its place.
	if err == nil && !f.has(resultFile) && !f.has(checkpointFile) {
		err = f.begin()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (j *Job) checkForeign(f *Folder) error {
	_, resultErr := ReadResult(f.files.Path(""))
	_, checkpointErr := f.readCheckpoint()
	ours := resultErr == nil || checkpointErr == nil
	saved, err := os.ReadFile(f.files.Path(jobFile))
	if err == nil && string(saved) != j.asRun() && (!ours || sameFile(j.Source.Path, f.files.Path(jobFile))) {
		return &Fault{Key: "--out", Message: fmt.Sprintf("saving would replace %s with another job; choose another folder", f.files.Path(jobFile))}
	}
	names := append(slices.Clone(resultFiles), checkpointFile, logFile)
	for _, data := range j.files {
		if !sameFile(data.path, f.files.Path(data.saved)) {
			names = append(names, data.saved)
		}
	}
	for _, name := range names {
		if !ours && f.has(name) {
			return &Fault{Key: "--out", Message: fmt.Sprintf(
				"%s is not from an earlier run, and saving would replace it; move it, or choose another folder", f.files.Path(name))}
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
	file, err := os.Open(f.files.Path(checkpointFile))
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

// Resume returns the job in a folder, and the folder ready to go on from its
// checkpoint. A limit that stopped the last run is lifted, unless an override sets it.
func Resume(dir string, overrides []string) (*Job, *Folder, error) {
	if _, err := os.Stat(filepath.Join(dir, jobFile)); err != nil {
		return nil, nil, &Fault{Message: fmt.Sprintf("%v; name a folder that `launch --out` has written", err)}
	}
	if last, err := ReadResult(dir); err == nil && last.Limit != "" {
		overrides = append([]string{last.Limit + "="}, overrides...)
	}
	job, err := Read(filepath.Join(dir, jobFile), overrides)
	if err != nil {
		return nil, nil, err
	}
	f, err := job.reopen(dir)
	return job, f, err
}

// ReopenFolder is OpenFolder, but goes on from the folder's checkpoint if it has one.
func (j *Job) ReopenFolder(dir string) (*Folder, error) {
	if _, err := os.Lstat(filepath.Join(dir, checkpointFile)); err != nil {
		return j.OpenFolder(dir)
	}
	return j.reopen(dir)
}

func (j *Job) reopen(dir string) (*Folder, error) {
	f, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	f.job = j
	if f.problem, err = j.identity(); err == nil && f.has(checkpointFile) {
		err = f.restore()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *Folder) restore() error {
	h, err := f.readCheckpoint()
	if err == nil && h.Problem != f.problem {
		err = errors.New("is from another problem: its equation, data or start differ from the job's")
	}
	if err != nil {
		return &Fault{Place: f.files.Path(checkpointFile), Message: err.Error() + "; restore what was changed, or remove it to start again"}
	}
	f.resumed, f.state = true, &h.State
	return nil
}

// Close gives the folder up.
func (f *Folder) Close() {
	if f.files.Close(); f.log != nil {
		f.log.Close()
	}
}

// Do carries out a request.
func (f *Folder) Do(r Request) (data []byte, err error) {
	switch r.Op {
	case opRestore:
		f.files.Discard()
		f.sealed = nil
		return json.Marshal(f.state)
	case opRead:
		return f.read(r)
	case opWrite:
		err = f.write(r)
	case opSeal:
		f.sealed = new(checkpoint.State)
		if err = json.Unmarshal(r.Data, f.sealed); err == nil {
			err = f.seal()
		}
	case opKeep:
		err = f.commit(checkpointFile)
	case opCommit:
		err = f.commit(resultFile)
	case opAppend:
		err = f.append(r.Data)
	}
	if err != nil {
		f.files.Discard()
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return nil, fmt.Errorf("cannot save in %s (%w); what it held is as it was, so make room and resume it", f.files.Path(""), err)
	}
	return nil, nil
}

func (f *Folder) read(r Request) ([]byte, error) {
	if r.Name != checkpointFile && r.Name != logFile || !f.resumed && !f.begun || !f.has(r.Name) {
		return nil, nil
	}
	file, err := os.Open(f.files.Path(r.Name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.NewSectionReader(file, r.Offset, int64(min(r.Size, storeChunk))))
}

func (f *Folder) write(r Request) error {
	if r.Name == checkpointFile {
		r.Offset += checkpoint.PayloadStart
	} else if !slices.Contains(resultFiles, r.Name) {
		return fmt.Errorf("%q is no file of a result", r.Name)
	}
	file, err := f.files.File(r.Name)
	if err == nil {
		_, err = file.WriteAt(r.Data, r.Offset)
	}
	return err
}

func (f *Folder) seal() error {
	file, err := f.files.File(checkpointFile)
	if err != nil {
		return err
	}
	return checkpoint.Seal(file, checkpoint.Header{Problem: f.problem, State: *f.sealed})
}

// begin makes the folder that of this run, which can then be resumed from its start.
func (f *Folder) begin() error {
	f.sealed = &checkpoint.State{}
	if err := f.seal(); err != nil {
		return err
	}
	return f.commit(checkpointFile)
}

// commit puts the pending files in place, with the job if it is not there yet.
func (f *Folder) commit(last string) error {
	var outdated []string
	if last == resultFile || !f.begun && !f.resumed {
		outdated = append(slices.Clone(resultFiles), checkpointFile)
	}
	if !f.begun && !f.resumed {
		outdated = append(outdated, logFile)
	}
	var err error
	if !f.begun {
		err = f.job.copyTo(f.files)
	}
	if err == nil {
		err = f.files.Commit(last, outdated...)
	}
	if err == nil {
		f.begun, f.state, f.sealed = true, f.sealed, nil
	}
	return err
}

func (f *Folder) append(data []byte) (err error) {
	if !f.begun && !f.resumed {
		err = f.begin()
	}
	if f.log == nil && err == nil {
		f.log, err = os.OpenFile(f.files.Path(logFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	}
	if err == nil {
		_, err = f.log.Write(data)
	}
	return err
}
