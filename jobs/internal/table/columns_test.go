package table

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// checkWarnings wants one warning for each of the texts that " | " separates, in their order.
func checkWarnings(t *testing.T, content string, warnings []Warning, want string) {
	t.Helper()
	var parts []string
	if want != "" {
		parts = strings.Split(want, " | ")
	}
	says := func(w Warning, part string) bool { return strings.Contains(w.In("t"), part) }
	if !slices.EqualFunc(warnings, parts, says) {
		t.Errorf("%q warns %v; want %q", content, warnings, want)
	}
}

var depthAndLoad = Query{Names: []string{"depth", "load"}}

// sameTable has files whose depths are 1, 2, 4 and whose loads are 10, 2.5, −3, with their warnings.
var sameTable = map[string]string{
	// NumPy
	"# depth load\n1.0e+00 1.0e+01\n2.0e+00 2.5e+00\n4.0e+00 -3.0e+00\n# end\n": "",
	"# depth,load\n1 10\n2 2.5\n4 -3":                                           "",
	"# depth load\n1,10\n2,2.5\n4,-3":                                           "",
	"# load against depth\n# depth load\n# m kN\n1 10\n2 2.5\n4 -3":             "",
	"# Columns: depth load\n1 10\n2 2.5\n4 -3":                                  "",
	"% depth load\n1 10\n2 2.5\n4 -3":                                           "",
	"# depth load\n1 10\n2 2.5\n# load depth\n-3 4":                             "t:4: the header is repeated",
	"# depth load\n7 1 10\n8 2 2.5\n9 4 -3":                                     "",
	"# load depth\ndepth load\n1 10\n2 2.5\n4 -3":                               "",
	"depth load\n# load depth\n1 10\n2 2.5\n4 -3":                               "",
	// R and pandas
	`"depth" "load"` + "\n\"1\" 1 10\n\"5\" 2 2.5\n\"x y\" 4 -3":               "",
	`"depth","load"` + "\n\"1\",1,10\n\"2\",2,2.5\n\"3\",4,-3":                 "",
	`"";"depth";"load"` + "\n\"1\";1;10\n\"2\";2;2,5\n\"3\";4;-3":              "",
	`"n" "depth" "load"` + "\n\"a \\\"b\\\" c\" 1 10\nNA 2 2.5\n\"d\ne\" 4 -3": "",
	"depth load\n1 1 10\n2 2 2.5\n3 4 -3":                                      "t:1: the rows have one cell more",
	"   depth  load\n0      1  10.0\n1      2   2.5\n2      4  -3.0":           "t:1: the rows have one cell more",
	",depth,load\n0,1,10\n1,2,2.5\n2,4,-3":                                     "",
	"Depth..m.,Load..kN.\n1,10\n2,2.5\n4,-3":                                   "",
	"| depth | load |\n|------:|-----:|\n| 1 | 10 |\n| 2 | 2.5 |\n| 4 | -3 |":  "",
	"sep=;\r\ndepth;load\r\n1;10\r\n2;2,5\r\n4;−3\r\n;\r\n\x1a":                "",
	"depth,load,\n1,10,checked\n2,2.5,\n4,-3,":                                 "",
	"depth,load\n1,10\n2,2.5 # loose, again\n4,-3":                             "",
	"depth,load\n1,10\n2,2.5\n\ufeffdepth,load\n4,-3\n":                        "t:4: the header is repeated",
	"depth,load\n1,10\nload,depth\n2.5,2\ndepth,load\n4,-3": "t:3: the header is repeated, " +
		"and the rows above and below it are read as one table (likewise line 5)",
	"Run: A\ndepth,load\nm,kN\n1,10\n2,2.5\n\nRun: B\ngain,3\ndepth,load\nm,kN\n4,-3\n": "" +
		`t:7: "Run: B" | t:9: the header is repeated`,
	"depth,load\n1,10\ndepth,load,wind\n2,2.5,7\n4,-3,7\n3 rows were written": "t:3: the header is repeated " +
		"| t:6: the table is taken to end",
	// Units
	"depth/m,load/kN\n1,10\n2,2.5\n4,-3":                 "",
	"depth / m   load / kN\n1 10\n2 2.5\n4 -3":           "",
	"Depth (m) Load [k N] Wind\n1 10 7\n2 2.5 7\n4 -3 7": "",
	"Pile no  Depth  Load\n7 1 10\n7 2 2.5\n7 4 -3":      "",
	"Depth, m;Load, kN\n1;10\n2;2,5\n4;-3":               "",
	"\"Depth\n(m)\",Load in kN\n1,10\n2,2.5\n4,-3":       "",
	"depth,load/area\n1,10\n2,2.5\n4,-3": "" +
		`t:1: the column "load/area" is taken for load`,
	"depth,load\n[m],\n1,10\n2,2.5\n4,-3":                     "",
	"depth load\n(m) (kN/m²)\n----- -----\n1 10\n2 2.5\n4 -3": "",
	"depth,load\nm,1\n1,10\n2,2.5\n4,-3": "" +
		"t:2: \"m,1\" is taken for part of the header",
	"stamp,depth,load\nTS,fathoms,kN\n,Smp,Avg\na,1,10\nb,2,2.5\nc,4,-3": "" +
		"t:2: \"TS,fathoms,kN\" is taken for part of the header",
	"depth (m) load (kN)\n1 m 10 kN\n2 m 2.5 kN\n4 m -3 kN":         "",
	"load and depth\nRate: 100 Hz\n\ndepth,load\n1,10\n2,2.5\n4,-3": "",
	"gain,2.5\n0 7\ndepth,load\n1,10\n2,2.5\n4,-3": "" +
		`t:1: "gain,2.5" has numbers, but is outside the table and left out (likewise line 2)`,
	"site,depth,load\nA,50,900\n\ndepth,load\n1,10\n2,2.5\n4,-3": `t:2: "A,50,900" has numbers`,
	"depth,load\n1,10\n2,2.5\n4,-3\nEnd of data\n": "" +
		`t:5: the table is taken to end above "End of data"`,
	"depth,load\n1,10\n2,2.5\n4,-3\nTotal,9.5\nRows: 3": "" +
		`t:5: the table is taken to end above "Total,9.5"`,
	"pile,depth,load\na,1,10\nb,2,2.5\nc,4,-3\nExported by the lab,,":          "t:5: the table is taken to end",
	"pile,depth,load\na,1,10\nb,2,2.5\nc,4,-3\nMean,2.33,3.17\nSD,1.53,6.53\n": `t:5: the row labelled "Mean" sums up`,
	"pile,depth,load\nlow,1,10\nmid,2,2.5\nmax,4,-3":                           `t:4: the row labelled "max" is read`,
	// Labels and comments
	"pile,depth,load\n#1,1,10\nB,2,2.5\n#3,4,-3": "" +
		`t:2: "#1" is read as a row's label`,
	"pile depth load\n#a 1 10\n#b 2 2.5\n#c 4 -3\n# no more": "",
	"pile,depth,load\nA,1,10\n#B,9,9\nC,2,2.5\nD,4,-3":       `t:3: "#B,9,9" looks like a row`,
	"pile,depth,load\n1,1,10\n#2,9,9\n3,2,2.5\n4,4,-3":       `t:3: "#2,9,9" looks like a row`,
	"depth,load\n1,10\n#9,9\n2,2.5\n# after 2 days\n4,-3":    `t:3: "#9,9" looks like a row`,
	"Pile #,depth,load\nPile #1,1,10\nPile #2,2,2.5\n #3,4,-3": "" +
		`t:4: "#3" is read as a row's label`,
	"#,depth,load\n1,1,10\n2,2,2.5\n3,4,-3":                       "",
	"depth,pile,load\n1, #1,10\n2,\"a #2\",2.5\n4,#3,-3":          "",
	"depth,note,load\n1,\"a\n\n# b \"\"c\"\"\",10\n2,,2.5\n4,,-3": "",
	"pile,depth,load\nA,1,10\n# 9,9,9\nB,2,2.5\nC,4,-3":           `t:3: "# 9,9,9" looks like a row`,
	"pile,depth,load\nA,1,10\n#1-2,2,2.5\nB,4,-3": "" +
		`t:3: "#1-2" is read as a row's label`,
	"day,depth,load\n2024-01-01,1,10\n#2024-01-02,9,9\n2024-01-03,2,2.5\n2024-01-04,4,-3": "t:3:",
	"pile,depth,load\n#1,1,10\n##2,9,9\n#3,2,2.5\n#4,4,-3":                                "t:3:",
	// Quotes
	"depth load note\n1 10 3\" # a pipe\n2 2.5 a\n4 -3 b": "",
	"depth,load,note\n1,10,\"wet\n7,7,cold\"\n2,2.5,\n4,-3,3\" pipe": "t:3: this looks like a row, " +
		"but is read as text within the quotes of line 2",
	"depth,load,note\n1,10,\"wet\n2,2.5,\n4,-3,\"dry\"":             "t:2: a quote is not closed",
	"note,depth,load\n\"Best\" pile,1,10\n\"a\" ,\"2\" ,2.5\n,4,-3": "",
	// Short rows
	"pile depth load notes\nA 1 10\nB 2 2.5\nC 4 -3":                             "t:2: 3 cells under a header of 4",
	"depth load note\n1 10\n2 2.5 wet\n4 -3":                                     "",
	"depth  wind  load\n    1   7.5    10\n    2         2.5\n    4    12    -3": "t:3: the row has empty cells",
	"depth,load,wind\n1,10,7\n2,2.5\n4,-3,":                                      "t:3: 2 cells under a header of 3",
}

func TestColumnsAsPeopleSaveThem(t *testing.T) {
	for content, warnings := range sameTable {
		c, err := Read(save(t, content), depthAndLoad)
		if err != nil {
			t.Errorf("%q: %v", content, err)
			continue
		}
		if c.Rows != 3 || !slices.Equal(c.Values["depth"], []float64{1, 2, 4}) ||
			!slices.Equal(c.Values["load"], []float64{10, 2.5, -3}) {
			t.Errorf("%q gives %v", content, c.Values)
		}
		checkWarnings(t, content, c.Warnings, warnings)
	}
}

var badTables = map[string]string{
	"depth load wind\n1 10 7\n2  7\n4 -3 7":                   "t.csv:3: 2 cells under a header of 3",
	"depth load wind\n1 10 7\n2 7\n4 -3 7":                    "t.csv:3: 2 cells under a header of 3",
	"depth load wind note\n1 10 7 a\n2 7 b\n":                 "t.csv:3: 3 cells under a header of 4",
	"depth  load  wind\n    1    10     7\n    2           7": "t.csv:3: column load: the cell is empty",
	"pile no depth load wind\n7 1 10 5\n8 2 3 5":              "t.csv:2: 4 cells under a header of 5",
	"depth load\n1 10 7\n4 3 7":                               "t.csv:2: 3 cells under a header of 2",
	"depth,load\n1,10,5\n2,2,5": "" +
		"t.csv:2: 3 cells under a header of 2; with decimal commas",
	"depth,load,\n1,10,5,\n": "t.csv:2: 3 cells",
	"depth,load\n1,10\n2,NaN\n": "" +
		`t.csv:3: column load: "NaN" is not a number; fill it in, or set problem.missing = "skip"`,
	"depth,load\nNA,NA\n2,1\n":       `t.csv:2: column depth: "NA"`,
	"depth,load\n1,1\n#N/A,2\n":      `t.csv:3: column depth: "#N/A"`,
	"pile,depth,load\na,,\nb,2,1\n":  "t.csv:2: column depth: the cell is empty",
	"pile,depth,load\na,2,1\nb,,\n":  "t.csv:3: column depth: the cell is empty",
	"depth,load\n1,10\nERR,ERR\n2,3": `t.csv:3: column depth: "ERR" is not a number`,
	"depth,load\n1,10\nERR,3":        `t.csv:3: column depth: "ERR" is not a number`,
	"depth,load\n1,10\n2,inf":        `t.csv:3: column load: "inf" is not a number`,
	"depth,load\n1 m,10%\n2,3":       `t.csv:2: column depth: "1 m" is not a number`,
	"depth,load\n1,\"1,234.5\"":      "no mark for thousands",
	"depth;load\n1;1,234":            `t.csv:2: the comma in "1,234" could mark`,
	"depth,load\n1,1e999":            "too large",
	"depth (m),load\n1,10\n2,3\ndepth (ft),load\n3,4": "" +
		`t.csv:4: the column "depth (ft)" was "depth (m)" in line 1`,
	"depth,load\n1,10\n2,3\n\nwidth,height\n3,4":                   `t.csv:5: column depth: "width" is not a number`,
	"# load against depth\n1 2 3\n4 5 6":                           "add a header",
	"depth/m,depth/ft,load\n1,2,3":                                 `t.csv:1: it is not clear which column is "depth"`,
	"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                             "save it as .xlsx",
	"PK\x03\x04":                                                   "the workbook cannot be read",
	"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x4b\x49\x2d\x28\xc9": "cut short",
}

func TestBadColumnsAreRefusedWithTheirLine(t *testing.T) {
	for content, want := range badTables {
		if c, err := Read(save(t, content), depthAndLoad); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, %v; want %q", content, c, err, want)
		}
	}
}

func TestALineOfTooManyCellsIsRefused(t *testing.T) {
	_, err := Read(save(t, strings.Repeat(",", maxCells+1)), depthAndLoad)
	if !errors.Is(err, errTooManyCells) {
		t.Error(err)
	}
}

func TestOnlyRowsThatLackAUsedValueAreSkipped(t *testing.T) {
	query := Query{Names: depthAndLoad.Names, SkipMissing: true}
	content := "depth,load,wind\n,5,1\n1,10,\n7,NaN,1\nNA,1,1\n2,2.5,nan\n8,#DIV/0!,1\n9,-,1\n9\n4,-3,1\n9,n/a,1\n"
	c, err := Read(save(t, content), query)
	if err != nil || c.Rows != 3 || !slices.Equal(c.Values["load"], []float64{10, 2.5, -3}) {
		t.Fatal(c, err)
	}
	checkWarnings(t, content, c.Warnings,
		"t:2: the row lacks a value, and is skipped (likewise lines 4, 5, 7, 8, 9 and 1 more)")
	for content, want := range map[string]string{
		"depth,load\n1,2\n,1O": `"1O" is not a number`,
		"depth,load\n1,\n":     "every row", "depth load\n1 2\n3\n": "which is missing",
	} {
		if _, err := Read(save(t, content), query); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v; want %q", content, err, want)
		}
	}
}

func TestLetterCaseTellsColumnsApartWhereItMust(t *testing.T) {
	for _, header := range []string{"T,t", "T/K,t/s", "T (K),t (s)", "T (K),t/s"} {
		c, err := Read(save(t, header+"\n300,1"), Query{Names: []string{"t", "T"}})
		if err != nil || c.Values["t"][0] != 1 || c.Values["T"][0] != 300 {
			t.Errorf("%s gives %v, %v", header, c, err)
		}
	}
}

func TestAnAbsentColumnComesWithTheNamesThatThereAre(t *testing.T) {
	for _, content := range []string{
		"Pile no,Depth (m),Wind/kn,2θ\n1,2,3,4", "A title\n# Pile no,Z (m),Wind/kn,2θ\n1,2,3,4",
		"Pile no;Z;Wind;2θ\n-;m;m/s;°\n1;2;3;4",
	} {
		c, err := Read(save(t, content), depthAndLoad)
		if _, absent := errors.AsType[*Absent](err); !absent {
			t.Fatalf("%q gives %v", content, err)
		}
		names, others := c.Names(func(name string) bool { return name[0] > '9' })
		if len(names) != 3 || names[0] != "Pile_no" || names[2] != "Wind" || !slices.Equal(others, []string{"2θ"}) {
			t.Fatalf("%q has %q and %q", content, names, others)
		}
		if c, err := Read(save(t, content), Query{Names: names}); err != nil || c.Values[names[1]][0] != 2 {
			t.Errorf("the names %q of %q give %v, %v", names, content, c, err)
		}
	}
}

func TestPointsThatMayMarkThousandsAreWarnedOf(t *testing.T) {
	for content, want := range map[string]string{
		"depth;load\n1;1.250\n2;12.000":    "t:2: 1.250 is read with a decimal point, but may be 1250",
		"depth\tload\n1\t950\n2\t1.250":    "t:3: 1.250",
		"depth;load\n0.5;1.250":            "",
		"depth,load\n1,950\n2,1.250":       "",
		"depth load\n1.000 1.250\n2.000 3": "",
	} {
		c, err := Read(save(t, content), depthAndLoad)
		if err != nil || !slices.Contains(c.Values["load"], 1.25) {
			t.Fatal(content, c, err)
		}
		checkWarnings(t, content, c.Warnings, want)
	}
}

func TestRowsBeyondTheHeadAreReadAlike(t *testing.T) {
	const rows = 3 * headLines
	part := "pile,depth,load\n" + strings.Repeat("A,1,2\n#7,3,4\n\"a\nb\",5,6\n", rows/6)
	c, err := Read(save(t, part+part), depthAndLoad)
	if err != nil || c.Rows != rows || !slices.Equal(c.Values["depth"], slices.Repeat([]float64{1, 3, 5}, rows/3)) {
		t.Fatal(err)
	}
	for _, labels := range [][2]string{{"#1", "2"}, {"#A", "B"}} {
		content := "pile,depth,load\n" + strings.Repeat(labels[0]+",1,2\n", rows) + labels[1] + ",3,4\n"
		if _, err := Read(save(t, content), depthAndLoad); !strings.Contains(fmt.Sprint(err), "first row without a #") {
			t.Error(labels, err)
		}
	}
	c, err = Read(save(t, "pile,depth,load\n"+strings.Repeat("#1,1,2\n", rows)+"B,3,4\n"), depthAndLoad)
	if err != nil || c.Rows != rows+1 {
		t.Fatal(err)
	}
	checkWarnings(t, "labels, then a word", c.Warnings, `t:2: "#1" is read as a row's label`)
}
