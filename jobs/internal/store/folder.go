package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/pincer/pincer/jobs/folder"
	"github.com/pincer/pincer/jobs/internal/checkpoint"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// A Folder is where a job is saved. Its method Do is a Store.
type Folder struct {
	files   *folder.Folder
	job     *spec.Job
	problem string // see spec.Job.Identity

	resumed bool              // what the folder holds is of this problem
	begun   bool              // it holds the job as it is run now
	state   *checkpoint.State // of its checkpoint, if that is of this run
	sealed  *checkpoint.State // of the pending one
	log     *os.File
}

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.files.Path(name))
	return err == nil
}

// Close gives the folder up.
func (f *Folder) Close() {
	f.files.Close()
	if f.log != nil {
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
	case opAskCSV:
		if f.mayWriteCSV() {
			data = []byte(CSVFile)
		}
	case opWrite:
		err = f.write(r)
	case opSeal:
		f.sealed = new(checkpoint.State)
		if err = json.Unmarshal(r.Data, f.sealed); err == nil {
			err = f.seal()
		}
	case opKeep:
		err = f.commit(CheckpointFile)
	case opCommit:
		err = f.commit(ResultFile)
	case opAppend:
		err = f.append(r.Data)
	}
	if err != nil {
		f.files.Discard()
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return nil, fmt.Errorf("cannot save in %s (%w); what it held is as it was, so make room and resume it",
			f.files.Path(""), err)
	}
	return data, nil
}

func (f *Folder) read(r Request) ([]byte, error) {
	if r.Name != CheckpointFile && r.Name != LogFile || !f.resumed && !f.begun || !f.has(r.Name) {
		return nil, nil
	}
	file, err := os.Open(f.files.Path(r.Name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.NewSectionReader(file, r.Offset, int64(min(r.Size, Chunk))))
}

func (f *Folder) write(r Request) error {
	if r.Name == CheckpointFile {
		r.Offset += checkpoint.PayloadStart
	} else if r.Name != CSVFile && !slices.Contains(resultFiles, r.Name) {
		return fmt.Errorf("%q is no file of a result", r.Name)
	}
	file, err := f.files.File(r.Name)
	if err == nil {
		_, err = file.WriteAt(r.Data, r.Offset)
	}
	return err
}

func (f *Folder) seal() error {
	file, err := f.files.File(CheckpointFile)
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
	return f.commit(CheckpointFile)
}

// commit puts the pending files in place, with the job if it is not there yet.
func (f *Folder) commit(last string) error {
	var outdated []string
	if last == ResultFile || !f.begun && !f.resumed {
		outdated = append(slices.Clone(resultFiles), CheckpointFile)
		if f.ownsCSV() { // it goes before the result that vouches for it
			outdated = slices.Insert(outdated, 0, CSVFile)
		}
	}
	if !f.begun && !f.resumed {
		outdated = append(outdated, LogFile)
	}
	var err error
	if !f.begun {
		err = f.copyJob()
	}
	if err == nil {
		err = f.files.Commit(last, outdated...)
	}
	if err == nil {
		f.begun = true
		f.state, f.sealed = f.sealed, nil
	}
	return err
}

// copyJob writes the job as run, and its data.
func (f *Folder) copyJob() error {
	for _, data := range f.job.Data() {
		if sameFile(data.Path, f.files.Path(data.Saved)) {
			continue
		}
		file, err := f.files.File(data.Saved)
		if err == nil {
			err = data.CopyTo(file)
		}
		if err != nil {
			return err
		}
	}
	file, err := f.files.File(JobFile)
	if err == nil {
		_, err = file.WriteString(f.job.AsRun())
	}
	return err
}

func (f *Folder) append(data []byte) (err error) {
	if !f.begun && !f.resumed {
		err = f.begin()
	}
	if f.log == nil && err == nil {
		f.log, err = os.OpenFile(f.files.Path(LogFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	}
	if err == nil {
		_, err = f.log.Write(data)
	}
	return err
}
