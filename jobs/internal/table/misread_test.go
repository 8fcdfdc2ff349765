package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// checkSameTable wants of each file what TestColumnsAsPeopleSaveThem does.
func checkSameTable(t *testing.T, files [][2]string) {
	t.Helper()
	for _, file := range files {
		content, warnings := file[0], file[1]
		c, err := Read(save(t, content), depthAndLoad)
		if err != nil || !slices.Equal(c.Values["depth"], []float64{1, 2, 4}) ||
			!slices.Equal(c.Values["load"], []float64{10, 2.5, -3}) {
			t.Errorf("%q gives %v, %v", content, c, err)
			continue
		}
		checkWarnings(t, content, c.Warnings, warnings)
	}
}

func checkRefusal(t *testing.T, content, want string) {
	t.Helper()
	if c, err := Read(save(t, content), depthAndLoad); !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("%q gives %v, %v; want %q", content, c, err, want)
	}
}

func TestDittoMarksSwallowNoRow(t *testing.T) {
	const ditto = "t:3: a quote on its own is taken for a ditto mark"
	checkSameTable(t, [][2]string{
		{"pile,depth,load\nA,1,10\n\",2,2.5\n\",4,-3", ditto},
		{"pile depth load\nA 1 10\n\" 2 2.5\n\" 4 -3", ditto},
		{"pile\tdepth\tload\nA\t1\t10\n\"\t2\t2.5\nB\t4\t-3", ditto},
		{"pile;depth;load\nA;1;10\n \" ;2;2,5\n\"B; C\";4;-3", ditto},
		{"site,pile,depth,load\nX,A,1,10\n\",\",2,2.5\n\",\",4,-3", ditto},
		{"depth,load,note\n1,10,wet\n2,2.5,\"\n4,-3,\"", ditto},
		{"depth,load,note\n1,10,\"\nwet\"\n2,2.5,\",\"\n4,-3,", ""},
		{"pile,depth,load\n\",\",1,10\n\"B\n\",2,2.5\nC,4,-3", ""},
		{"pile,depth,load\nA,1,10\n\"B,9,9\nC\",2,2.5\nD,4,-3", "t:3: this looks like a row, but its quote"},
	})
	checkRefusal(t, "depth,load\n1,10\n\",2.5\n\",-3", `t.csv:3: column depth: "\"" is not a number`)
	checkArray(t, "oil,1\n\",7\n\",3\n", threeRows, "t:2: a quote on its own", 1, 7, 3)
	checkArray(t, "oil,1.5\n\",7.25\n\",-2.5", threeRows, "t:2: a quote on its own", 1.5, 7.25, -2.5)
}

func TestTabsThatAlignAHeaderMoveNoColumn(t *testing.T) {
	const aligned = "t:1: the header has more tabs than the rows"
	checkSameTable(t, [][2]string{
		{"depth\t\tload\terr\n1\t10\t0.1\n2\t2.5\t0.2\n4\t-3\t0.1", aligned},
		{"depth\t\tload\terr\n1\t\t10\t0.1\n2.0000000\t2.5\t0.2\n4\t\t-3\t\t0.1", aligned},
		{"pile no\tdepth\t\tload\terr\nA 1\t1\t10\t0.1\nA 2\t2\t2.5\t0.2\nB 1\t4\t-3\t0.1", aligned},
		{"\tdepth\tload\terr\n1\t10\t0.1\n2\t2.5\t0.2\n4\t-3\t0.1", aligned},
		{"depth\t\tload\n1\t10\n2\t2.5\n4\t-3", ""},
		{"# depth\t\tload\terr\n1\t10\t0.1\n2\t2.5\t0.2\n4\t-3\t0.1", ""},
		// Columns without a heading
		{"depth\t\tload\terr\n1\t7\t10\t0.1\n2\t7\t2.5\t0.2\n4\t7\t-3\t0.1", ""},
		{"depth\t\tload\terr\n1\t\t10\t0.1\n2\t\t2.5\t0.2\n4\t\t-3\t", ""},
		{"\tdepth\tload\terr\n0\t1\t10\t\n1\t2\t2.5\t\n2\t4\t-3\t", ""},
		{"\tdepth\tload\terr\n0\t1\t10\n1\t2\t2.5\n2\t4\t-3", "t:2: 3 cells under a header of 4"},
		{"depth,,load,err\n1,7,10\n2,7,2.5\n4,7,-3", "t:2: 3 cells under a header of 4"},
	})
	checkRefusal(t, "depth\t\tload\terr\n1\t10\t0.1\n2\t\t0.2\n4\t-3\t0.1", "t.csv:3: 2 cells under a header of 3")
}

func TestAPrintedFrameMayHaveAnyIndex(t *testing.T) {
	const named = "t:1: the rows have one cell more"
	checkSameTable(t, [][2]string{
		{"   depth  load\n0      1  10.0\n2      2   2.5\n5      4  -3.0", named},
		{"     depth  load\n107      1  10.0\n3        2   2.5\n3        4  -3.0", named},
		{"    depth  load\nid             \n10      1  10.0\n2       2   2.5\n5       4  -3.0", named},
		{"     depth  load  err\n0.5      1  10.0  NaN\n0.7      2   2.5  0.1\n0.9      4  -3.0  0.1", named},
		{"            depth  load\n2024-01-01      1  10.0\n2024-01-03      2   2.5\n2024-01-09      4  -3.0", named},
		{"   depth  Pile no  load\n0      1        7  10.0\n2      2        7   2.5\n5      4        8  -3.0", named},
		// What the advice below leads to
		{"day hour depth  load\n2024-01-01 12:00 1 10\n2024-01-01 13:00 2 2.5\n2024-01-01 14:00 4 -3", ""},
		{" depth  load\n     1  10.0\n     2   2.5\n     4  -3.0", ""},
	})
	for _, content := range []string{
		"depth  load\n0      1  10.0\n2      2   2.5",
		"                  depth  load\n2024-01-01 12:00      1  10.0\n2024-01-01 13:00      2   2.5",
		"    depth  load\n5   1  10.0  7\n",
	} {
		checkRefusal(t, content, "index=False")
	}
	const index = "the first column is taken for the names"
	checkArray(t, "   a    b\n3  5  2.5\n7 -1  4.0", square, index, 5, 2.5, -1, 4)
	checkArray(t, "   0    1\n3  5  2.5\n7 -1  4.0", square, index, 5, 2.5, -1, 4)
	checkArray(t, "   load\n3  1.50\n9  7.25\n7 -2.50", threeRows, index, 1.5, 7.25, -2.5)
	checkArray(t, "    load\nid      \n3   1.50\n9   7.25\n7  -2.50", threeRows, index, 1.5, 7.25, -2.5)
}

func TestASecondTableUnderACommentIsWarnedOf(t *testing.T) {
	var files [][2]string
	for _, comment := range []string{
		"# V I", "#V I", "# depth wind", "# U (V) I (mA)", "# voltage,current", "# Table 2: V I", "# before after",
	} {
		files = append(files, [2]string{"# depth load\n1 10\n2 2.5\n" + comment + "\n\n4 -3", "t:4: \"" + comment})
	}
	for _, comment := range []string{"# second run", "# pause", "# the gauge was changed", "# gain: high"} {
		files = append(files, [2]string{"# depth load\n1 10\n2 2.5\n" + comment + "\n4 -3", ""})
	}
	const second = "may be the header of a second table"
	checkSameTable(t, append(files, [][2]string{
		{"depth load\n1 10\n2 2.5\n# load depth\n4 -3", second},
		{"depth,load\n1,10\n2,2.5\n# voltage,current\n4,-3", second},
		{"depth,load\n1,10\n2,2.5\n# V I\n4,-3", second},
		{"depth,load\n1,10\n2,2.5\n# gauge changed\n4,-3", ""},
		{"depth load\n1 10\n2 2.5\n# depth load\n4 -3\n# V I", ""},
		{"# depth load\n1 10\n2 2.5\n# Pile B\n# depth load\n# m kN\n4 -3", "t:5: the header is repeated"},
	}...))
	checkArray(t, "# a b\n5 2.5\n# c d\n-1 4", square, second, 5, 2.5, -1, 4)
}
