package jobs

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// refusal returns what is said of a job before any rank starts.
func (c trial) refusal() string {
	job, err := Parse(c.source())
	if err == nil {
		err = job.Check(1, 1)
	}
	if err != nil && ExitCode(err) != 2 {
		return "not a fault: " + err.Error()
	}
	return fmt.Sprint(err)
}

func TestBadEnclosuresAreRefusedWithACure(t *testing.T) {
	for set, want := range map[string]string{
		"kind=enclosure":                     `did you mean "enclose"`,
		"grid.points=[3.5]":                  "grid.points: expected a whole number",
		"grid.points=[1,2,3,4]":              "one, two or three",
		"grid.points=[1e9,1e9]":              "the limit is",
		"grid.domain=[[1,0],[0,1]]":          "wrong way round",
		"grid.inside=x > 2":                  "holds at no point",
		"grid.tolerance=1":                   "belongs under [solver]",
		"equation.f=":                        "equation.f: is missing",
		"equation.f=z":                       "no such axis",
		"equation.k=0":                       "not proved positive",
		"equation.k=x - 0.5":                 "not proved positive and finite half a step from the unknown at point [1, 1]",
		"boundary.all=1 + u":                 "only f, k, a flux, a transfer and an integrand can",
		"parameters.c=[1,2]; equation.k=c":   `ranged parameter "c"`,
		"parameters.rat=2":                   "no formula uses this name",
		"boundary.all=1/x":                   "not defined, or not finite, at point [0, 0]",
		"boundary.all=; boundary.xmin=1":     "says nothing of [xmax ymin ymax]",
		"boundary.xmin={flux=1, transfer=2}": "either",
		"boundary.zmin=1":                    "no z axis",
		"solver.method=multigrid; solver.mode=barrier-free": "multigrid needs barriers",
		"solver.start=[\"x\", 0.5]":                         "lower end first",
		"solver.tolerance=-1":                               "must be positive",
		"solver.tolerance=inf":                              "finite",
		"output.probes=[[40,1]]":                            "from 0 to 31",
		"fields.m=none.csv; equation.k=m":                   "none.csv",
		"equation.f=" + strings.Repeat("(", 200):            "nest at most 100",
		"grid.points=" + strings.Repeat("[", 9999):          "not a TOML value",
	} {
		if got := (trial{set: set}).refusal(); !strings.Contains(got, want) {
			t.Errorf("%.80s: want %q, got %.300s", set, want, got)
		}
	}
}

func TestATypedNumberIsThatDecimal(t *testing.T) {
	s := trial{set: "grid.points=[1]; equation.f=0; boundary.all=0.1; " + byMultigrid}.proved(t)
	s.holds(t, "0.1")
	if s.Probes[0].Lower == s.Probes[0].Upper {
		t.Error(s.Text())
	}
}

func TestJobFilesAsPeopleSaveThem(t *testing.T) {
	const plainJob = "kind = \"enclose\"\n[grid]\n" +
		"points = [5]\n[equation]\nf = \"2*u^2\"\n[boundary]\nall = 1\n[solver]\nmethod = \"red-black\"\nmax_iterations = 3\n"
	const typeset = "# Größe\r\nKind = \"Enclose\"\r\n[ Grid ]\r\npoints = [5]\r\n" +
		"[equation]\r\nf = \"2·u²\"\r\n[boundary]\r\nALL = 1\r\n" +
		"[solver]\r\nmethod = \"Red Black\"\r\nmax-iterations = 3\r\n"
	want, dir := trial{text: plainJob}.run(t), t.TempDir()
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(typeset)
	windows, _ := charmap.Windows1252.NewEncoder().String(typeset)
	for _, text := range []string{typeset, "\uFEFF" + typeset, wide, windows} {
		write(t, dir, "job.toml", text)
		job, err := Read(filepath.Join(dir, "job.toml"), nil)
		if err != nil || !sameBits(want, trial{text: job.Source.Text}.run(t)) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestFieldsAsPeopleSaveThem(t *testing.T) {
	c := trial{dir: t.TempDir(), set: "grid.points=[2,2]; fields.m=m.csv; equation.f=m*u"}
	write(t, c.dir, "m.csv", "1.5,2\n3,0.25\n")
	want := c.proved(t)
	for _, text := range []string{"\uFEFFMeasured, May\r\n\r\n1,5;2;\r\n\"3\";0,25\r\n;;\r\n",
		"# m\n1.5\t2\r3\t2.5D-1", " 1.5  2\n 3  .25\n"} {
		write(t, c.dir, "m.csv", text)
		if !sameBits(want, c.proved(t)) {
			t.Errorf("%q is misread", text)
		}
	}
	for text, words := range map[string]string{
		"1,2\n3\n": "m.csv:2", "1,2\n3,n/a\n": "not a number", "1,500;2\n" +
			"3;4\n": "thousands", "1.5;2\n3;0,5\n": "decimal mark", "1,2,3\n": "shape",
	} {
		write(t, c.dir, "m.csv", text)
		if !strings.Contains(c.refusal(), words) {
			t.Errorf("%q: %s", text, c.refusal())
		}
	}
}

func FuzzJob(f *testing.F) {
	for _, seed := range []string{trial{}.source().Text, "kind = 'enclose'\ngrid = 1\n[[a]]",
		"kind='linear'", "kind='minimize'\nproblem.start=[1]"} {
		f.Add(seed, "solver.start=[0,1]")
	}
	f.Fuzz(func(t *testing.T, text, override string) {
		if job, err := Parse(Source{Path: filepath.Join(t.TempDir(), "job.toml"), Text: text,
			Overrides: []string{override}}); job == nil && ExitCode(err) != 2 {
			t.Error(err)
		}
	})
}

func TestEveryKeyIsInTheDocs(t *testing.T) {
	pages := map[string]string{"enclose": "jobs.md", "minimize": "minimize.md", "linear": "linear.md"}
	for _, kind := range kinds {
		page := pages[kind.Name]
		text := readFile(t, "../docs", page)
		for table, keys := range kind.Schema.Tables {
			for _, key := range keys {
				if !strings.Contains(text, "`"+table+"."+key+"`") {
					t.Errorf("%s lacks %s.%s", page, table, key)
				}
			}
		}
	}
}
