package spec

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
)

// A DataFile is a file that a job reads.
type DataFile struct {
	Path  string
	Saved string         // the name of its copy beside a result
	value *tomldoc.Value // that names it
}

// Data returns the files that the job reads.
func (j *Job) Data() []DataFile { return j.data }

// Stage adds a file that other hosts need, but that is not saved with a result.
func (j *Job) Stage(name, path string) {
	if j.staged == nil {
		j.staged = map[string]string{}
	}
	j.staged[name] = path
}

// DataPath returns the path of the file that an entry names, or "". Its copy
// beside a result gets the given name, with the file's own ending.
func (r *Reader) DataPath(e Entry, saved, example string) string {
	if !e.Present() {
		return ""
	}
	if e.Kind != tomldoc.String || e.Text == "" {
		r.Fail(e, "expected the name of a file, such as %s", example)
		return ""
	}
	path := r.Job.Resolve(e.Text)
	if err := checkFile(e.Text, path); err != nil {
		r.Fail(e, "%v", err)
		return ""
	}
	name := strings.ToLower(e.Text)
	saved += filepath.Ext(strings.TrimSuffix(name, ".gz"))
	if strings.HasSuffix(name, ".gz") {
		saved += ".gz"
	}
	r.Job.data = append(r.Job.data, DataFile{path, saved, e.Value})
	return path
}

// drive starts an absolute path of Windows.
var drive = regexp.MustCompile(`^[A-Za-z]:[/\\]`)

// checkFile says why the path of a name is no plain file. Each is read more than once, which a pipe cannot be.
func checkFile(name, path string) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.Mode().IsRegular():
		return nil
	case err == nil:
		return fmt.Errorf("%s is not a plain file; paths are relative to the job file", path)
	case strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("there is no file %.200q; %s", name, tomldoc.BackslashAdvice)
	case drive.MatchString(name):
		return fmt.Errorf("there is no file %.200s, since this system has no drive letters; "+
			"give its path from the job file's folder, or under WSL from /mnt/%s", name, strings.ToLower(name[:1]))
	}
	return fmt.Errorf("%w; paths are relative to the job file", err)
}

// Resolve returns the path of a file that the job names.
func (j *Job) Resolve(name string) string {
	if path, moved := j.Source.Files[name]; moved {
		return path
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(filepath.Dir(j.Source.Path), name)
	}
	if strings.Contains(name, `\`) {
		if _, err := os.Lstat(path); err != nil { // the job was written on Windows
			return j.Resolve(strings.ReplaceAll(name, `\`, "/"))
		}
	}
	return path
}

// Files returns the paths of the files that another host needs, by the names
// that the job gives them.
func (j *Job) Files() map[string]string {
	paths := map[string]string{}
	for _, f := range j.data {
		paths[f.value.Text] = f.Path
	}
	maps.Copy(paths, j.staged)
	return paths
}
