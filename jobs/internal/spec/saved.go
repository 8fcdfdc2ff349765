package spec

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/tomldoc"
)

// A pin is a key that the saved job gains.
type pin struct{ table, key, text string }

// Pin adds a key to the saved job, so that it runs alike from another folder. The job must have the table.
func (j *Job) Pin(table, key, text string) { j.pins = append(j.pins, pin{table, key, text}) }

// AsRun returns the job with its overrides applied and its data beside it. If
// that changes nothing, it is the user's text, comments and all.
func (j *Job) AsRun() string {
	changed := len(j.Source.Overrides) > 0 || j.pins != nil
	names := map[*tomldoc.Value]string{}
	for _, f := range j.data {
		names[f.value] = f.Saved
		changed = changed || f.Saved != f.value.Text
	}
	if !changed {
		return j.Source.Text
	}
	root := j.root.WithTexts(names)
	for _, p := range j.pins {
		table := find(root, p.table)
		table.Items = append(table.Items, &tomldoc.Value{Kind: tomldoc.String, Key: p.key, Text: p.text})
	}
	return root.Document()
}

// CopyTo writes the file's content.
func (f DataFile) CopyTo(to io.Writer) error {
	from, err := os.Open(f.Path)
	if err == nil {
		defer from.Close()
		_, err = io.Copy(to, from)
	}
	return err
}

// Distinguish adds a line to what Identity hashes.
func (j *Job) Distinguish(line string) { j.extraLines = append(j.extraLines, line) }

// Identity returns a hash of the problem: of all in the job and its data that says what is
// sought and where, and of nothing that only says how. Checkpoints store it, so it must not change.
func (j *Job) Identity() (string, error) {
	contents := map[*tomldoc.Value]string{}
	for _, f := range j.data {
		hash := sha256.New()
		if err := f.CopyTo(hash); err != nil {
			return "", &Fault{Message: err.Error()}
		}
		contents[f.value] = hex.EncodeToString(hash.Sum(nil))
	}
	lines := slices.Clone(j.extraLines)
	for _, table := range j.root.WithTexts(contents).Items {
		name := Plain(table.Key)
		for _, item := range table.Items {
			key := Plain(item.Key)
			if hasUserKeys(name) {
				key = item.Key
			}
			if j.schema.defines(name, key) {
				lines = append(lines, name+"."+key+"="+item.Inline())
			}
		}
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(j.Kind+"\n"+strings.Join(lines, "\n")))), nil
}

// defines reports whether a key is part of the problem.
func (s Schema) defines(table, key string) bool {
	if table == "solver" || table == "output" {
		return slices.Contains(s.Defining, table+"."+key)
	}
	return !slices.Contains(s.Incidental, table+"."+key)
}
