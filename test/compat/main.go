// Command compat holds the promise that a program written against the release keeps
// compiling. It compares every importable package outside test/ with the released
// commit's, by apidiff. Run it with `make compat`, in a checkout that has the history.
package main

import (
	"errors"
	"fmt"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

const release = "58de671"

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() (err error) {
	dir, err := os.MkdirTemp("", "pincer-release")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := checkOut(dir); err != nil {
		return err
	}
	released, err := importable(dir)
	if err != nil {
		return err
	}
	current, err := importable(".")
	if err != nil {
		return err
	}
	var all []string
	for _, path := range slices.Sorted(maps.Keys(released)) {
		for _, change := range breaks(released[path], current[path]) {
			all = append(all, path+": "+change)
		}
	}
	if all != nil {
		return fmt.Errorf("these changes break programs written against %s:\n%s", release, strings.Join(all, "\n"))
	}
	fmt.Printf("all %d importable packages of %s are compatible\n", len(released), release)
	return nil
}

func checkOut(dir string) error {
	archive := filepath.Join(dir, "release.tar")
	for _, args := range [][]string{{"git", "archive", "-o", archive, release}, {"tar", "-xf", archive, "-C", dir}} {
		if output, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("cannot check out the release, for which a full clone is needed: %w: %s", err, output)
		}
	}
	return nil
}

// importable returns the packages of a checkout that another module can import, by path.
func importable(dir string) (map[string]*types.Package, error) {
	config := &packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}
	loaded, err := packages.Load(config, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, fmt.Errorf("%s does not compile", dir)
	}
	found := map[string]*types.Package{}
	for _, p := range loaded {
		folders := strings.Split(strings.TrimPrefix(p.PkgPath, p.Module.Path+"/"), "/")
		if p.Name != "main" && folders[0] != "test" && !slices.Contains(folders, "internal") {
			found[p.PkgPath] = p.Types
		}
	}
	return found, nil
}

// breaks returns the incompatible changes to a package.
func breaks(released, current *types.Package) (messages []string) {
	if current == nil {
		return []string{"removed"}
	}
	for _, change := range apidiff.Changes(released, current).Changes {
		if !change.Compatible && !isOnlyAMove(change.Message) {
			messages = append(messages, change.Message)
		}
	}
	return append(messages, breaksBehindAliases(released, current)...)
}
