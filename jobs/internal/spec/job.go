package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/internal/table"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/until"
)

// A Schema describes the document of one kind of job.
type Schema struct {
	// Tables lists the keys of each table. It has none for those whose keys the user names; see hasUserKeys.
	Tables map[string][]string
	// Defining lists the keys of [solver] and [output] whose change voids a checkpoint, and Incidental the
	// other keys whose change does not. Spell them as Plain does, as in "solver.start".
	Defining, Incidental []string
}

// The values of solver.mode.
const (
	Barrier     = "barrier"
	BarrierFree = "barrier-free"
)

// A Job is the part of a checked source that does not depend on its kind.
type Job struct {
	Source             Source
	Kind, Method, Mode string
	ProvedFor          string // solver.prove, if the kind has that key
	Goal               until.Goal
	Parameters         []string // their names, in the order of their definitions
	Warnings           []string // from reading the job and its data
	// Document has the overrides applied, and nothing that depends on the host.
	Document string

	schema   Schema
	root     *tomldoc.Value
	lines    map[string]int // by key
	formulas []formula

	data       []DataFile
	staged     map[string]string // the paths of the other files that a host needs, by name
	pins       []pin
	extraLines []string // of the identity
}

// Trees returns the formulas of a key, in their order.
func (j *Job) Trees(key string) (trees []*syntax.Tree) {
	for _, f := range j.formulas {
		if f.key == key {
			trees = append(trees, f.tree)
		}
	}
	return trees
}

// Warn adds a warning, unless the job has it already: its data may be read more than once.
func (j *Job) Warn(sentence string) {
	if !slices.Contains(j.Warnings, sentence) {
		j.Warnings = append(j.Warnings, sentence)
	}
}

// WarnOf adds the warnings of a file, under the name that the job gives it, which is the same on every host.
func (j *Job) WarnOf(name string, warnings []table.Warning) {
	for _, warning := range warnings {
		j.Warn(warning.In(name))
	}
}

// Typed returns the keys of some tables with their values, as rows for a page.
func (j *Job) Typed(tables ...string) (rows [][]string) {
	for _, name := range tables {
		table := find(j.root, name)
		if table == nil {
			continue
		}
		for _, item := range table.Items {
			text := item.Inline()
			if item.Kind == tomldoc.String {
				text = strings.TrimSpace(item.Text)
			}
			rows = append(rows, []string{item.Key, fmt.Sprintf("%.2000s", text)})
		}
	}
	return rows
}

// find returns the value of a key in a table, or nil.
func find(table *tomldoc.Value, key string) *tomldoc.Value {
	return table.Find(func(typed string) bool { return Plain(typed) == key })
}

// Plain makes the letter case and the spacing of a key or a word not matter.
func Plain(word string) string { return unspaced.Replace(strings.ToLower(word)) }

var unspaced = strings.NewReplacer("-", "", "_", "", " ", "")

// hasUserKeys reports whether the user names the keys of a table. Case tells such names apart.
func hasUserKeys(table string) bool { return Plain(table) == "parameters" || Plain(table) == "fields" }
