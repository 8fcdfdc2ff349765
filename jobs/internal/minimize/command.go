package minimize

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/internal/minimize/program"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/grid"
)

func (r *reader) words(e spec.Entry, least int, example string) (words []string) {
	const most = 1000
	for _, item := range r.List(e, least, most, example) {
		if item.Kind != tomldoc.String && item.Kind != tomldoc.Number {
			r.Fail(item, "expected %s, not %.60s", example, item.Inline())
		}
		words = append(words, item.Text)
	}
	return words
}

// readCommand returns the user's program, and stages the files that it needs on other hosts.
func (r *reader) readCommand(s spec.Section) *program.Program {
	p := &program.Program{
		Command:    r.words(s.Get("command"), 1, `a list of words such as ["./simulate", "--fast"], since no shell is used`),
		Persistent: r.Flag(s.Get("persistent"), false),
		Timeout:    spec.Duration(r.Size(s.Get("timeout"), 0)),
	}
	dir := "."
	if s.Has("directory") {
		dir = s.Get("directory").Text
	}
	// Abs fails only without a working folder, and then so does the program.
	p.Dir, _ = filepath.Abs(cmp.Or(r.Job.Source.Folder, r.Job.Resolve(dir)))
	if !s.Has("directory") { // so that the saved job finds its program
		r.Job.Pin("problem", "directory", p.Dir)
	}
	for _, name := range r.words(s.Get("files"), 0, `a list of files such as ["mesh.dat"]`) {
		if !r.stage(p.Dir, name) {
			r.Fail(s.Get("files"), "%.60q is no file in or below %s; name only such", name, p.Dir)
		}
	}
	for _, word := range p.Command {
		r.stage(p.Dir, word)
	}
	return p
}

// stage reports whether a name is that of a file in or below the folder.
func (r *reader) stage(dir, name string) bool {
	path := filepath.Join(dir, name)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !filepath.IsLocal(name) {
		return false
	}
	r.Job.Stage(name, path)
	return true
}

// checkProgram looks for a program that is named by a relative path. Any other
// may be on the hosts alone.
func checkProgram(p *program.Program) error {
	if name := p.Command[0]; strings.Contains(name, "/") && !filepath.IsAbs(name) {
		if _, err := exec.LookPath(filepath.Join(p.Dir, name)); err != nil {
			return &grid.Fault{Key: "problem.command", Message: err.Error() + "; name an executable file, from the job's folder"}
		}
	}
	return nil
}

// printedValue matches c[j], the j-th number that a program prints after the objective.
var printedValue = regexp.MustCompile(`\bc\s*\[\s*([^\]]*?)\s*\]`)

// printedConstraints returns how many of those numbers the constraints need.
func printedConstraints(constraints []string) (count int) {
	for _, match := range printedValue.FindAllStringSubmatch(strings.Join(constraints, "\n"), -1) {
		j, err := strconv.Atoi(match[1])
		if err != nil { // a formula, which may stand for any
			return len(constraints)
		}
		count = max(count, j)
	}
	return count
}
