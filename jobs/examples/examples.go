package examples

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

//go:embed *.toml *.csv *.mtx
var files embed.FS

// Names lists the examples.
func Names() []string {
	names, _ := fs.Glob(files, "*.toml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	return names
}

// Text returns an example's job file, or one of their data files, and whether
// there is one of that name.
func Text(name string) (string, bool) {
	if path.Ext(name) == "" {
		name += ".toml"
	}
	text, err := files.ReadFile(name)
	return string(text), err == nil
}

// Title returns the first line of an example, which says what it is.
func Title(name string) string {
	text, _ := Text(name)
	line, _, _ := strings.Cut(text, "\n")
	return strings.TrimPrefix(line, "# ")
}
