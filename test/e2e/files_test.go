package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

func python(t *testing.T, module, script string, args ...string) {
	t.Helper()
	rig.Start(t, append([]string{need.Python(t, module), "-c", script}, args...)...).Ends(0)
}

func TestNumPyAndVTKReadTheResult(t *testing.T) {
	t.Parallel()
	for _, points := range []string{"[9]", "[9,6]", "[9,6,4]"} {
		dir, axes := t.TempDir(), strings.Count(points, ",")+1
		// With f = 0, the solution is this linear function itself.
		launch(t, "-n", "3", "--out", dir, "--set", "grid.points="+points,
			"--set", "equation.f=0", "--set", "grid.domain=["+strings.Repeat("[1,3],", axes)+"]",
			"--set", "boundary.all="+"x + 10*y + 100*z"[:[]int{1, 8, 16}[axes-1]], rig.Example("large")).Ends(0)
		python(t, "vtk", `
import json, sys, numpy, vtk
from vtk.util.numpy_support import vtk_to_numpy
lower, upper = (numpy.load(sys.argv[1] + name) for name in ("/lower.npy", "/upper.npy"))
assert lower.shape == tuple(n + 2 for n in reversed(json.loads(sys.argv[2]))) and lower.dtype == numpy.float64
reader = vtk.vtkXMLImageDataReader()
reader.SetFileName(sys.argv[1] + "/solution.vti")
reader.Update()
image = reader.GetOutput()
array = lambda name: vtk_to_numpy(image.GetPointData().GetArray(name))
assert (array("lower") == lower.ravel()).all() and (array("upper") == upper.ravel()).all()
want = [numpy.dot(image.GetPoint(i), (1, 10, 100)) for i in range(lower.size)]
assert abs(array("u") - want).max() < 1e-8 and array("width").max() < 1e-8
assert array("unknown").sum() == numpy.prod(json.loads(sys.argv[2]))
`, dir, points)
	}
}

func TestFieldsAsNumPySavesThem(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	python(t, "numpy", `
import os, sys, numpy
os.chdir(sys.argv[1])
k = 1 + numpy.arange(9 * 12).reshape(9, 12) % 7
for name, a in dict(a=k * 1.0, b=numpy.asfortranarray(k * 1.0), c=k.astype(">f4"), d=k.astype("u1"),
                    bad=k.T * 1.0, nan=k * numpy.nan).items():
    numpy.save(name, a)
numpy.savetxt("e.csv", k, delimiter=",")
`, dir)
	job := rig.Write(t, dir, "job.toml",
		"kind = 'enclose'\ngrid.points = [10, 7]\nequation = { k = 'm', f = 'm*u' }\nboundary.all = 1\n")
	var first string
	for i, name := range []string{"a.npy", "b.npy", "c.npy", "d.npy", "e.csv"} {
		out := filepath.Join(dir, fmt.Sprint("out", i))
		launch(t, "-n", fmt.Sprint(i+1), "--out", out, "--set", "fields.m="+name, job).Ends(0)
		if err := os.Remove(filepath.Join(dir, name)); err != nil { // the result has its own copy
			t.Fatal(err)
		}
		launch(t, "check", out).Ends(0)
		if i == 0 {
			first = rig.Read(t, out, "lower.npy")
		} else if rig.Read(t, out, "lower.npy") != first {
			t.Errorf("%s gives other bounds", name)
		}
	}
	launch(t, "--set", "fields.m=bad.npy", job).Ends(2, "(12, 9)", "(9, 12)")
	launch(t, "--set", "fields.m=nan.npy", job).Ends(2, "NaN at point")
}

// inBrowser loads a report in a frame of Chromium, and returns what it found there.
func inBrowser(t *testing.T, dir string) *rig.Process {
	t.Helper()
	probe := rig.Write(t, dir, "probe.html", `<pre id="found"></pre><iframe src="report.html" onload="
		const page = this.contentDocument, drawn = [...page.images].filter(image => image.naturalWidth > 0);
		found.textContent = drawn.length + ' of ' + page.images.length + ' pictures, ' +
			page.querySelectorAll('script, b, [href]').length +
			' foreign elements, ' + this.contentWindow.performance.getEntriesByType('resource').length + ' requests\n' +
			page.body.innerText"></iframe>`)
	command := []string{
		need.Program(t, "chromium"),
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files",
		"--user-data-dir=" + filepath.Join(rig.Bin, "browser", filepath.Base(filepath.Dir(dir))),
		"--dump-dom", "file://" + probe,
	}
	if os.Geteuid() == 0 {
		command = append(command, "--no-sandbox")
	}
	return rig.Start(t, command...)
}

func TestReportsInABrowser(t *testing.T) {
	t.Parallel()
	hostile := rig.Write(t, t.TempDir(), "<b>x.toml", rig.Read(t, model)+"# </pre><script>alert(1)</script>\n")
	for _, c := range []struct {
		args     []string
		pictures int
		text     string
	}{
		{[]string{"-n", "2", hostile}, 4, "&lt;script&gt;alert(1)"},
		{[]string{"--set", "grid.points=[50]", model}, 4, "The bounds on u"},
		{[]string{rig.Example("cube")}, 8, "exactly one solution"},
		{[]string{"-n", "2", rig.Example("cooling")}, 4, "The data and the fitted curve"},
		{[]string{rig.Example("circuit")}, 4, "The bounds on x"},
		{[]string{"simulate", "-n", "1,4", model}, 4, "Simulated: timeline of barrier-free mode"},
	} {
		dir := t.TempDir()
		launch(t, append(c.args, "--out", dir)...).Ends(0)
		inBrowser(t, dir).Ends(0, fmt.Sprintf("%d of %[1]d pictures, 0 foreign elements, 0 requests", c.pictures), c.text)
	}
}
