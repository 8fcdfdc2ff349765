// Package layout tests the shape of the code.
package layout

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
)

const module = "github.com/pincer/pincer/"

// forbidden lists, by the start of a package's path, what it may not import.
var forbidden = map[string][]string{
	"partition":        {"comm", "kernels", "jobs", "cmd", "test"},
	"comm":             {"kernels", "jobs", "cmd", "test"},
	"kernels":          {"jobs", "cmd", "test", "comm/natslink", "comm/broker", "github.com/nats-io"},
	"kernels/interval": {"comm", "partition"},
	"kernels/expr":     {"comm", "partition"},
	"jobs":             {"cmd", "test"},
	"cmd":              {"test"},
	// Only the door knows the kinds of job, and none knows another.
	"jobs/internal/session":  {"jobs/internal/enclose", "jobs/internal/minimize", "jobs/internal/linear"},
	"jobs/internal/enclose":  {"jobs/internal/minimize", "jobs/internal/linear"},
	"jobs/internal/minimize": {"jobs/internal/enclose", "jobs/internal/linear"},
	"jobs/internal/linear":   {"jobs/internal/enclose", "jobs/internal/minimize"},
	// The arithmetic that checks a result shares none with that which found it.
	"kernels/internal/arith/exact": {"kernels/interval", "kernels/internal/arith/vector"},
	// The second proof of bounds on the equation uses no step of the first.
	"kernels/internal/pde/reprove": {"kernels/internal/pde/model", "kernels/internal/pde/signs"},
}

func TestImportsPointOneWay(t *testing.T) {
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	list.Dir = need.Root()
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	ruled := map[string]bool{}
	for line := range strings.Lines(strings.ReplaceAll(string(output), module, "")) {
		paths := strings.Fields(line)
		for start, others := range forbidden {
			if !within(paths[0], start) {
				continue
			}
			ruled[start] = true
			for _, path := range paths[1:] {
				if slices.ContainsFunc(others, func(other string) bool { return within(path, other) }) {
					t.Errorf("%s depends on %s", paths[0], path)
				}
			}
		}
	}
	if len(ruled) != len(forbidden) {
		t.Errorf("only %v exist", ruled)
	}
}

func within(path, start string) bool { return strings.HasPrefix(path+"/", start+"/") }
