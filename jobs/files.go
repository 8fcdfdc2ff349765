package jobs

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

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
	path := r.resolve(e.Text)
	if err := checkFile(e.Text, path); err != nil {
		r.fail(e, "%v", err)
		return ""
	}
	name := strings.ToLower(e.Text)
	saved += filepath.Ext(strings.TrimSuffix(name, ".gz"))
	if strings.HasSuffix(name, ".gz") {
		saved += ".gz"
	}
	r.files = append(r.files, dataFile{e.Value, path, saved})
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

// resolve returns the path of a file that the job names.
func (j *Job) resolve(name string) string {
	if path, moved := j.Source.Files[name]; moved {
		return path
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(filepath.Dir(j.Source.Path), name)
	}
	if strings.Contains(name, `\`) {
		if _, err := os.Lstat(path); err != nil { // the job was written on Windows
			return j.resolve(strings.ReplaceAll(name, `\`, "/"))
		}
	}
	return path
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
	if j.fitData != nil && j.fitData.Irregular {
		// Earlier versions took other rows from such a file, so the values in their logs are of another function.
		lines = append(lines, fmt.Sprint("rows=", j.fitData.Rows))
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(j.kind+"\n"+strings.Join(lines, "\n")))), nil
}
