package spec

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/pincer/pincer/jobs/textfile"
	"github.com/pincer/pincer/kernels/matrix"
)

const maxJobBytes = 256 << 10

// A Source is all that defines a job, in the form that is handed to a rank.
type Source struct {
	Path      string   // of the job file; it names the job, and other paths are relative to it
	Text      string   // the file's content
	Overrides []string // KEY=VALUE
	// On another host, Files are the copies of those that the job names, and Folder
	// is where its program runs.
	Files  map[string]string
	Folder string
	// If set, Function is the objective of a minimisation, and System gives a linear
	// system in place of files. Neither travels.
	Function Function
	System   func() matrix.System
}

// A Function is an objective in Go. It returns its value, and then those of any constraints.
type Function func(ctx context.Context, x []float64) ([]float64, error)

// ReadText returns the content of a job file, in UTF-8.
func ReadText(path string) (string, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(textfile.Unicode(file), maxJobBytes+1))
	}
	if err != nil {
		return "", &Fault{Message: err.Error() + "; name a job file, such as the one that `launch example dirichlet` prints"}
	}
	if len(data) > maxJobBytes {
		message := fmt.Sprintf("a job file may have at most %d KiB; put data in [fields]", maxJobBytes>>10)
		return "", &Fault{Place: path, Message: message}
	}
	text, _ := textfile.Clean(string(data))
	return text, nil
}
