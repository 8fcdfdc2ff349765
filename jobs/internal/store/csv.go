package store

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
)

// People call their own files solution.csv too, and the first release left such a file alone. So
// unlike the other files it is not taken for a run's because it lies beside a result, but only if
// that result has its checksum. Any other is kept, and the run goes on without writing one.

// ownsCSV reports whether the folder's CSVFile is as the last run saved it, and no input of this one.
func (f *Folder) ownsCSV() bool {
	path := f.files.Path(CSVFile)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	for _, input := range f.job.Files() {
		if sameFile(input, path) {
			return false
		}
	}
	last, err := ReadResult(f.files.Path(""))
	if err != nil || last.CSVChecksum == "" {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return err == nil && hex.EncodeToString(hash.Sum(nil)) == last.CSVChecksum
}

func (f *Folder) mayWriteCSV() bool { return !f.has(CSVFile) || f.ownsCSV() }

// MayWriteCSV reports whether writing CSVFile would replace no file of the user's.
func (o *Output) MayWriteCSV() bool {
	answer, err := o.store(Request{Op: opAskCSV})
	o.Fail(err)
	return len(answer) > 0
}
