package matrixfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/matrix"
)

func save(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func entries(a matrix.Matrix, _ *Notes, err error) (all []float64, _ error) {
	if err != nil {
		return nil, err
	}
	n := a.Order()
	all = make([]float64, n*n)
	return all, a.Rows(matrix.All(a), func(i int, row matrix.Row) { row.Spread(all[i*n:][:n]) })
}

func packed(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // a buffer takes all
	_ = w.Close()
	return out.String()
}

func array[T any](descr, fortran, shape string, values ...T) string {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	data, _ := binary.Append(nil, order, values) // they are numbers
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s",
		fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", descr, fortran, shape), data)
}

const general = "%%MatrixMarket matrix coordinate real general\n"

var wellFormed = map[string][]float64{
	general + "2 2 3\n2 2 4\n1 1 1\n1 2 2":                   {1, 2, 0, 4},
	packed(general + "2 2 1\n2 1 3\n"):                       {0, 0, 3, 0},
	general + "2 2 4\n1 1 1e16\n1 1 1\n1 1 -1e16\n2 2 0,5\n": {1, 0, 0, 0.5},
	"\ufeff\r\n %matrixmarket MATRIX Coordinate REAL General\r\n%\r\n\r\n 2\t2 1\r\n% c\r\n 1 2 -1.5D+01 \r\n\r\n": {
		0, -15, 0, 0,
	},
	"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n": {
		1, 1, 1, 0,
	},
	"%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 7\n": {
		0, -7, 7, 0,
	},
	"%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n": {
		1, 3, 2, 4,
	},
	"%%MatrixMarket matrix array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6\n": {
		1, 2, 3, 2, 4, 5, 3, 5, 6,
	},
	"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n": {
		0, -1, -2, 1, 0, -3, 2, 3, 0,
	},
	"A title\na;b\n1,5;2\n\n3;4\n": {
		1.5, 2, 3, 4,
	},
	array("<f8", "False", "2, 2", 1.0, 2, 3,
		4): {1, 2, 3, 4},
	array(">f4", "True", "2, 2", float32(1), 2,
		3, 4): {1, 3, 2, 4},
	array("<i2", "False", "2, 2", int16(-1), 2, 3,
		4): {-1, 2, 3, 4},
	array("<f2", "False", "2, 2", uint16(0x3c00), 0xc100, 1,
		0): {1, -2.5, 0x1p-24, 0},
}

func TestFilesAsTheyCome(t *testing.T) {
	for content, want := range wellFormed {
		a, _, err := Matrix(save(t, "a", content))
		if got, err := entries(a, nil, err); !slices.Equal(got, want) {
			t.Fatalf("%q gives %v, %v", content, got, err)
		}
		turned, _ := entries(a.Transposed(), nil, nil)
		sides, _, err := Sides(save(t, "b", content), a.Order(), new(Notes))
		for at, n := 0, a.Order(); at < n*n; at++ {
			if err != nil || turned[at%n*n+at/n] != want[at] || sides[at%n][at/n] != want[at] {
				t.Fatalf("%q has the columns %v and %v, %v", content, turned, sides, err)
			}
		}
	}
}

func TestARightHandSideIsARowOrAColumn(t *testing.T) {
	for _, content := range []string{
		"1,2,3", "1\n2\n3", array("<f8", "False", "3,", 1.0, 2, 3), general + "3 1 3\n1 1 1\n2 1 2\n3 1 3",
	} {
		if sides, _, err := Sides(save(t, "b", content), 3, new(Notes)); len(sides) != 1 ||
			!slices.Equal(sides[0], []float64{1, 2, 3}) {
			t.Errorf("%q gives %v, %v", content, sides, err)
		}
		if _, _, err := Sides(save(t, "b", content), 4, new(Notes)); err == nil {
			t.Errorf("%q serves four equations", content)
		}
	}
}

var illFormed = map[string]string{
	"":                                                         ":1: there is no banner",
	general:                                                    ":1: the file ends before",
	general + "2 3 1\n1 1 1":                                   ":2: the matrix is not square",
	general + "0 0 0":                                          ":2: the matrix has 0 rows",
	general + "2 2\n1 1 1":                                     ":2: expected the numbers",
	general + "2 2 2\n1 1 1\n":                                 ":3: the file ends after 1 of the 2",
	general + "2 2 1\n1 1 1\n2 2 1":                            ":4: there are more",
	general + "2 2 1\n1 3 1":                                   ":3: row 1, column 3 is outside",
	general + "2 2 1\n0 1 1":                                   ":3: row 0",
	general + "2 2 1\n1 1 NaN":                                 `:3: "NaN" is not a number`,
	general + "2 2 1\n1 1 1e999":                               ":3: \"1e999\" is too large",
	general + "2 2 1\n1 1 1 2":                                 ":3: expected 3 numbers",
	general + "2 2 2\n1 1 1e308\n1 1 1e308":                    "add up to more",
	general + "9 9 1000000000000\n1 1 1":                       ":2: this promises",
	general + "3000000000 3000000000 1\n1 1 1":                 ":2: the matrix has 3000000000 rows",
	packed(general + "2 2 2\n1 1 1\n2 2 1")[:70]:               "cut short",
	"%%MatrixMarket matrix coordinate complex general\n":       ":1: the matrix is complex",
	"%%MatrixMarket matrix array pattern general\n":            ":1: the banner",
	"%%MatrixMarket matrix array real general\n99999 99999\n1": ":2: this promises",
	"%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1": "across the diagonal",
	"%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n1 1 1":   ":3: a skew",
}

func TestBadFilesAreRefusedWithTheirLine(t *testing.T) {
	refused := func(name, content, words string) {
		if _, err := entries(Matrix(save(t, name, content))); err == nil ||
			!strings.Contains(err.Error(), name) || !strings.Contains(err.Error(), words) {
			t.Errorf("%q gives %v", content, err)
		}
	}
	for content, words := range illFormed {
		refused("a.mtx", content, words)
	}
	refused("a.csv", "1,2\n3,4\n5,6", ":3: the matrix is not square")
	refused("a.csv", "1,2\n3", ":2: 1 values")
	refused("a.csv", "1,2\n#N/A,3\n4,5", `:2: "#N/A" is not a number`)
	refused("a.csv", "1,nan\n3,4", "line 1")
	refused("a.npy", array("<f8", "True", "2, 2", 1, math.Inf(1), 3, 4), "row 2, column 1 is +Inf")
	refused("a.npy", array("<f8", "False", "99999, 99999", 1.0), "needs")
	refused("a.npy", array("<c16", "False", "1, 1", 1.0, 2), "complex")
}

func FuzzMatrix(f *testing.F) {
	for content := range wellFormed {
		f.Add(content)
	}
	for content := range illFormed {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		path := save(t, "a", content)
		if _, _, err := Sides(path, 2, new(Notes)); err != nil && !strings.Contains(err.Error(), path) {
			t.Error(err)
		}
		a, _, err := Matrix(path)
		if err != nil || a.Order() > 100 {
			return
		}
		if all, err := entries(a, nil, nil); err == nil && slices.ContainsFunc(all, func(x float64) bool {
			return math.IsNaN(x - x)
		}) {
			t.Error(all)
		}
	})
}

func TestSidesInAnotherOrderThanTheColumnsAreWarnedOf(t *testing.T) {
	const (
		headed    = "oil,gas,tin\n2,0,0\n0,4,0\n0,0,1"
		displaced = "the names of the matrix's columns in another order"
	)
	for _, c := range []struct{ a, b, warning string }{
		{headed, "gas,1\noil,2\ntin,3", displaced},
		{headed, "Gas,1\nOil,2\nZinn,3", displaced},
		{headed, "gas,oil,tin\n1,2,3", displaced},
		{"# oil gas tin\n2 0 0\n0 4 0\n0 0 1", "gas,1\noil,2\ntin,3", displaced},
		{"oil\t\tgas\ttin\n2\t0\t0\n0\t4\t0\n0\t0\t1", "gas,1\noil,2\ntin,3", displaced},
		{"oil,2,0,0\ngas,0,4,0\ntin,0,0,1", "gas,oil,zinc\n1,2,3", "other labels"},
		{",oil,gas,tin\noil,2,0,0\ngas,0,4,0\ntin,0,0,1", "tin,3\noil,1\ngas,2", "matched to its rows by label"},
		{headed, "Oil,1\nGas,2\nTin,3", ""},
		{headed, "north,1\nsouth,2\neast,3", ""},
	} {
		_, ofMatrix, err := Matrix(save(t, "a", c.a))
		if err != nil {
			t.Fatal(err)
		}
		sides, notes, err := Sides(save(t, "b", c.b), 3, ofMatrix)
		if err != nil || !slices.Equal(sides[0], []float64{1, 2, 3}) {
			t.Fatalf("%q gives %v, %v", c.b, sides, err)
		}
		if (notes.Warnings == nil) != (c.warning == "") || !strings.Contains(fmt.Sprint(notes.Warnings), c.warning) {
			t.Errorf("%q and %q warn %v; want %q", c.a, c.b, notes.Warnings, c.warning)
		}
	}
}
