package need

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// All reports whether PINCER_TEST_ALL is set, as it is in CI. Then nothing may be
// skipped, and the longest searches run in full.
func All() bool { return os.Getenv("PINCER_TEST_ALL") != "" }

// Time skips a long test, unless All holds.
func Time(t testing.TB) {
	t.Helper()
	if !All() {
		t.Skip("takes long; set PINCER_TEST_ALL")
	}
}

// Missing skips the test for want of something, or fails it if All holds.
func Missing(t testing.TB, what string) {
	t.Helper()
	if All() {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// Root returns the top folder of the checkout.
func Root() string {
	dir, _ := os.Getwd() // a test starts in its package's folder
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil || dir == filepath.Dir(dir) {
			return dir
		}
		dir = filepath.Dir(dir)
	}
}

// Data returns the path of a file of public test data, which is kept beside
// the checkout.
func Data(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "the public test data ../shared/data/"+name)
	}
	return path
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// Python returns a Python that can import the module.
func Python(t testing.TB, module string) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+module).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with "+module)
	return ""
}
