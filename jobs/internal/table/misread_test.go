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
