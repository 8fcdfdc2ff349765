package layout

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
)

// proving lists the packages below kernels that a bound rests on, and that import no untrusted code.
var proving = []string{
	"interval", "expr", "expr/syntax", "grid", "matrix", "until",
	"internal/gen", "internal/arith/vector", "internal/arith/lane", "internal/arith/tape", "internal/arith/exactsum",
	"internal/arith/quotient",
	"internal/bvp/layout", "internal/bvp/slab", "internal/bvp/reference", "internal/bvp/refute",
	"internal/bvp/narrow", "internal/bvp/certify", "internal/bvp/functional", "internal/ranks/halo",
	"internal/linsys/proof", "internal/linsys/contraction",
	"internal/pde/patch", "internal/pde/spline", "internal/pde/model", "internal/pde/signs", "internal/pde/quantity",
}

// trustedElsewhere lists the trusted files of other packages. Most call both guesses and proofs, and hand the verdicts on.
var trustedElsewhere = []string{
	"internal/linsys/tiled/sheet.go",
	"internal/bvp/enclosure/*.go", "enclose/enclose.go", "enclose/methods.go", "multigrid/multigrid.go", "multigrid/fast.go",
	"multigrid/careful.go", "relax/relax.go",
	"linear/linear.go", "linear/prove.go", "fixedpoint/fixedpoint.go",
	"equation/equation.go", "equation/check.go", "equation/team.go", "equation/points.go", "equation/conclude.go",
}

// alsoImported lists what proofs may import besides: wording, the choice among equal kernels, and tiled for sheet.go.
var alsoImported = []string{"spell", "internal/bvp/reason", "isa", "internal/linsys/tiled"}

// trustedFiles returns their paths below kernels, without tests, generated code and the descriptions of inexact kernels.
func trustedFiles(t *testing.T) (files []string) {
	root, patterns := filepath.Join(need.Root(), "kernels"), slices.Clone(trustedElsewhere)
	for _, p := range proving {
		patterns = append(patterns, p+"/*.go")
	}
	for _, pattern := range patterns {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil || paths == nil {
			t.Fatalf("%s matches nothing: %v", pattern, err)
		}
		for _, path := range paths {
			name := filepath.Base(path)
			if !strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, "z") && !strings.HasPrefix(name, "approx_") {
				files = append(files, strings.TrimPrefix(path, root+"/"))
			}
		}
	}
	return files
}

func TestProofsImportNothingUntrusted(t *testing.T) {
	args := []string{"list", "-f", `{{.ImportPath}} {{join .Imports " "}}`}
	for _, p := range proving {
		args = append(args, "./kernels/"+p)
	}
	list := exec.Command("go", args...)
	list.Dir = need.Root()
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(output)) {
		paths := strings.Fields(line)
		for _, path := range paths[1:] {
			name, isKernel := strings.CutPrefix(path, module+"kernels/")
			if isKernel && !slices.Contains(proving, name) && !slices.Contains(alsoImported, name) {
				t.Errorf("%s imports %s", paths[0], name)
			}
		}
	}
}

func TestTheDocsListWhatIsTrustedWithItsSize(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(need.Root(), "docs", "proof.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range slices.Concat(proving, trustedElsewhere) {
		name := strings.TrimSuffix(strings.TrimPrefix(entry, "internal/"), "/*.go")
		if !bytes.Contains(page, []byte("`"+name+"`")) {
			t.Errorf("docs/proof.md does not list %s", name)
		}
	}
	files, lines := trustedFiles(t), 0
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join(need.Root(), "kernels", file))
		if err != nil {
			t.Fatal(err)
		}
		lines += bytes.Count(text, []byte("\n"))
	}
	const slack = 0.03
	figure := regexp.MustCompile(`about ([\d,]+) lines`).FindSubmatch(page)
	if figure == nil {
		t.Fatalf("docs/proof.md does not say that there are about %d lines", lines)
	}
	stated, _ := strconv.ParseFloat(strings.ReplaceAll(string(figure[1]), ",", ""), 64) // it is digits
	if math.Abs(stated/float64(lines)-1) > slack {
		t.Errorf("%d lines are trusted, and docs/proof.md says %s", lines, figure[1])
	}
	for _, file := range issuers {
		if !slices.Contains(files, file) {
			t.Errorf("%s issues verdicts, and is not listed", file)
		}
	}
}
