package jobs

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/folder"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
)

// A dataFile is a file that a job reads.
type dataFile struct {
	value *tomldoc.Value // that names it
	path  string
	saved string // the name of its copy beside a result
}

// dataPath returns the path of the file that an entry names, or "". Its copy
// beside a result gets the given name, with the file's own ending.
func (r *reader) dataPath(e entry, saved, example string) string {
	if !e.ok() {
		return ""
	}
	if e.Kind != tomldoc.String || e.Text == "" {
		r.fail(e, "expected the name of a file, such as %s", example)
		return ""
	}
	name := strings.ToLower(e.Text)
	saved += filepath.Ext(strings.TrimSuffix(name, ".gz"))
	if strings.HasSuffix(name, ".gz") {
		saved += ".gz"
	}
	r.files = append(r.files, dataFile{e.Value, r.resolve(e.Text), saved})
	return r.resolve(e.Text)
}

// resolve returns the path of a file that the job names.
func (j *Job) resolve(name string) string {
	if path, moved := j.Source.Files[name]; moved {
		return path
	}
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(j.Source.Path), name)
}

// Files returns the paths of the files that another host needs, by the names
// that the job gives them.
func (j *Job) Files() map[string]string {
	paths := map[string]string{}
	for _, f := range j.files {
		paths[f.value.Text] = f.path
	}
	maps.Copy(paths, j.luggage)
	return paths
}

// asRun returns the job with its overrides applied and its data beside it. If
// that changes nothing, it is the user's text, comments and all.
func (j *Job) asRun() string {
	changed, names := len(j.Source.Overrides) > 0 || j.pinned != nil, map[*tomldoc.Value]string{}
	for _, f := range j.files {
		names[f.value], changed = f.saved, changed || f.saved != f.value.Text
	}
	if !changed {
		return j.Source.Text
	}
	root := j.root.WithTexts(names)
	if j.pinned != nil {
		problem := root.Find(func(key string) bool { return plain(key) == "problem" })
		problem.Items = append(problem.Items, j.pinned)
	}
	return root.Document()
}

// copyTo writes the job as run, and its data.
func (j *Job) copyTo(to *folder.Folder) error {
	for _, f := range j.files {
		if sameFile(f.path, to.Path(f.saved)) {
			continue
		}
		file, err := to.File(f.saved)
		if err == nil {
			err = copyFile(file, f.path)
		}
		if err != nil {
			return err
		}
	}
	file, err := to.File(jobFile)
	if err == nil {
		_, err = file.WriteString(j.asRun())
	}
	return err
}

func copyFile(to io.Writer, path string) error {
	from, err := os.Open(path)
	if err == nil {
		defer from.Close()
		_, err = io.Copy(to, from)
	}
	return err
}

// identity returns a hash of the problem: of all in the job and its data that
// says what is sought and where, and of nothing that only says how.
func (j *Job) identity() (string, error) {
	contents := map[*tomldoc.Value]string{}
	for _, f := range j.files {
		hash := sha256.New()
		if err := copyFile(hash, f.path); err != nil {
			return "", &Fault{Message: err.Error()}
		}
		contents[f.value] = hex.EncodeToString(hash.Sum(nil))
	}
	var lines []string
	for _, table := range j.root.WithTexts(contents).Items {
		for _, item := range table.Items {
			key := plain(table.Key) + "." + plain(item.Key)
			if table := plain(table.Key); table == "parameters" || table == "fields" {
				key = table + "." + item.Key
			} else if table == "output" || key == "problem.directory" || key == "problem.timeout" || table == "solver" && key != "solver.start" && (key != "solver.method" || j.kind != "linear") {
				continue
			}
			lines = append(lines, key+"="+item.Inline())
		}
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(j.kind+"\n"+strings.Join(lines, "\n")))), nil
}
