// Package examples holds the job files that `launch example` prints.
package examples

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed *.toml
var files embed.FS

// Names lists the examples.
func Names() []string {
	names, _ := fs.Glob(files, "*.toml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	return names
}

// Text returns an example's job file, and whether there is one of that name.
func Text(name string) (string, bool) {
	text, err := files.ReadFile(strings.TrimSuffix(name, ".toml") + ".toml")
	return string(text), err == nil
}

// Title returns the first line of an example, which says what it is.
func Title(name string) string {
	text, _ := Text(name)
	line, _, _ := strings.Cut(text, "\n")
	return strings.TrimPrefix(line, "# ")
}
