package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func keepAll(int) error { return nil }

var square = Request{Room: keepAll, Shape: func(rows, columns int) error {
	if rows != columns {
		return fmt.Errorf("%d × %d is not square", rows, columns)
	}
	return nil
}}

// threeRows is what the right-hand sides of three equations want.
var threeRows = Request{Room: keepAll, Shape: func(rows, columns int) error {
	if (rows != 3 || columns < 1) && (rows != 1 || columns != 3) {
		return fmt.Errorf("%d × %d does not fit", rows, columns)
	}
	return nil
}}

// checkArray also checks that every part of the array is loaded again as it was kept.
func checkArray(t *testing.T, content string, request Request, warnings string, want ...float64) {
	t.Helper()
	a, err := ReadArray(save(t, content), request)
	if err != nil || !slices.Equal(a.Values, want) || a.Rows*a.Columns != len(want) {
		t.Errorf("%q gives %+v, %v; want %v", content, a, err, want)
		return
	}
	checkWarnings(t, content, a.Warnings, warnings)
	for first := range want {
		part := make([]float64, min(2, len(want)-first))
		if err := a.Load(part, first); err != nil || !slices.Equal(part, want[first:][:len(part)]) {
			t.Errorf("%q loads %v from %d on, %v", content, part, first, err)
		}
	}
}

// sameMatrix has files of the matrix [5 2.5; −1 4], with their warnings.
var sameMatrix = map[string]string{
	"# a b\n5 2.5\n-1 4\n# end":                           "",
	"5 2,5\n-1 4":                                         "",
	",oil,gas\noil,5,2.5\ngas,-1,4":                       "",
	"Flows\n\nsector;oil;gas\noil;5;2,5\ngas;-1;4":        "",
	"a,b,note\n5,2.5,checked\n-1,4,see below":             "t:2: the text after the numbers",
	"A title\n1st 2nd\n5 2.5\n-1 4":                       `t:2: "1st 2nd" is taken for a header`,
	"oil,5,2.5\ngas,-1,4":                                 "",
	"A,oil,5,2.5\nB,gas,-1,4":                             "",
	"Site #1,5,2.5\nSite #2,-1,4":                         "",
	"#1,5,2.5\n#2,-1,4":                                   "",
	",a,b\n7,5,2.5\nx,-1,4":                               "",
	",,\n,5,2.5\n,-1,4":                                   "",
	",0,1\n0,5,2.5\n1,-1,4":                               "",
	",a,b\n0,5,2.5\n1,-1,4":                               "",
	"\"V1\" \"V2\"\n\"1\" 5 2.5\n\"2\" -1 4":              "",
	"\"\";\"V1\";\"V2\"\n\"1\";5;2,5\n\"2\";-1;4":         "",
	"     [,1] [,2]\n[1,]    5  2.5\n[2,]   -1  4.0":      "",
	"   0    1\n0  5  2.5\n1 -1  4.0":                     "t:2: the first column is taken for the names",
	"0,1\n5,2.5\n-1,4":                                    "t:1: this line is taken for the numbers of the columns",
	"0,5,2.5\n1,-1,4":                                     "t:1: the first column is taken for the names",
	",a,b\n1990,5,2.5\n2020,-1,4":                         "t:2: the first column is taken for the names",
	",b\n5,2.5\n-1,4":                                     "t:2: the first column is read as data",
	"year,2020\n\na,b,c\noil,5,2.5\ngas,-1,4":             `t:1: "year,2020" has numbers`,
	"n = 2\n5,2.5\n#9,9\n-1,4":                            `t:3: "#9,9" looks like a row`,
	"a,b\n5,2.5\na,b\n-1,4":                               "t:3: the header is repeated",
	"5,2.5\n-1,4\nSource: the 2020 survey":                "t:3: the table is taken to end",
	",oil,total\noil,5,2.5\ntotal,-1,4":                   `t:3: the row labelled "total" is read as data`,
	"\"crude\noil\",5,2.5\n\"gas, wet\",-1,4":             "",
	strings.Repeat("text\n", 2*headLines) + "5,2.5\n-1,4": "",
}

func TestMatricesAsPeopleSaveThem(t *testing.T) {
	for content, warnings := range sameMatrix {
		checkArray(t, content, square, warnings, 5, 2.5, -1, 4)
	}
	checkArray(t, "i,j,k\n1,0,0\n2,1,0\n3,0,1", square, "", 1, 0, 0, 2, 1, 0, 3, 0, 1)
	checkArray(t, "y\\x,0.1,0.2,0.4\n0.5,1,2,3\n0.6,4,5,6\n0.7,7,8,9", square,
		"headings of the columns | names of the rows", 1, 2, 3, 4, 5, 6, 7, 8, 9)
}

// sameSide has files of the right-hand side (1.5, 7.25, −2.5), with their warnings.
var sameSide = map[string]string{
	"load\n1,5\n7,25\n-2,5":                         "t:2: 1,5 is read as one number with a decimal comma, but may be",
	"\"1,5\"\n\"7,25\"\n\"-2,5\"":                   "",
	",load\n0,1.5\n1,7.25\n2,-2.5":                  "",
	",0\n0,1.5\n1,7.25\n2,-2.5":                     "",
	";0\n0;1,5\n1;7,25\n2;-2,5":                     "",
	"\"\",\"x\"\n\"1\",1.5\n\"2\",7.25\n\"3\",-2.5": "",
	"\"x\"\n\"1\" 1.5\n\"2\" 7.25\n\"3\" -2.5":      "",
	"\"1\" 1.5\n\"2\" 7.25\n\"3\" -2.5":             "t:1: the first column is taken for the names",
	"x\n1 1.5\n2 7.25\n3 -2.5":                      "t:2: the first column is taken for the names",
	"node,load\n10,1.5\n20,7.25\n30,-2.5":           "t:2: the first column is taken for the names",
	"# i load\n0 1.5\n1 7.25\n2 -2.5":               "t:2: the first column is taken for the names",
	"node,load\n2,1.5\n3,7.25\n1,-2.5":              "t:2: the first column is taken for the names",
	"oil;1,5\ngas;7,25\ncoal;-2,5":                  "",
	",a,b,c\n0,1.5,7.25,-2.5":                       "",
	"load,1.5,7.25,-2.5":                            "",
}

func TestARightHandSideIsNotSplitInTwo(t *testing.T) {
	for content, warnings := range sameSide {
		checkArray(t, content, threeRows, warnings, 1.5, 7.25, -2.5)
	}
	checkArray(t, "1,5\n7,05\n2", threeRows, "", 1.5, 7.05, 2)
	besideCommas := threeRows
	besideCommas.DecimalCommas = true
	checkArray(t, "load\n1,5\n7\n2,5", besideCommas, "", 1.5, 7, 2.5)
	checkArray(t, "1,5\n7,2\n2,5", besideCommas, "may be two", 1.5, 7.2, 2.5)
}

func TestTwoRightHandSidesThatMayBeOneAreWarnedOf(t *testing.T) {
	checkArray(t, "a,b\n1,5\n7,2\n2,5", threeRows, "", 1, 5, 7, 2, 2, 5)
	checkArray(t, ",b\n1.5,5\n7,2\n2,5", threeRows, "may be the names of the rows", 1.5, 5, 7, 2, 2, 5)
	checkArray(t, "1.0,5\n7,2\n2,5", threeRows, "", 1, 5, 7, 2, 2, 5)
	checkArray(t, "1,5\n7,2\n2,5", threeRows, "t:1: 1,5 is read as 2 columns", 1, 5, 7, 2, 2, 5)
	checkArray(t, "1,500\n7,200.5\n2,500", threeRows, "t:1: 1,500 is read as 2 columns", 1, 500, 7, 200.5, 2, 500)
	checkArray(t, "1 500\n7 200\n2 500", threeRows, "t:1: 1 500 is read as 2 columns", 1, 500, 7, 200, 2, 500)
	checkArray(t, "0,1.5\n1,2\n2,4", threeRows, "may be the names of the rows", 0, 1.5, 1, 2, 2, 4)
	checkArray(t, "oil,1,5\ngas,7,2\ncoal,2,5", threeRows, "may mark decimals", 1, 5, 7, 2, 2, 5)
	checkArray(t, "a,b\n1,5,2,5\n7,2,1,1\n3,5,0,5", threeRows, "may mark decimals", 1, 5, 2, 5, 7, 2, 1, 1, 3, 5, 0, 5)
}

var badMatrices = map[string]string{
	"5,n/a\n-1,4":                      `t.csv:1: cell 2: "n/a" is not a number`,
	"n/a,5\n-1,4":                      `t.csv:1: cell 1: "n/a" is not a number`,
	"5,\n-1,4":                         "fill every cell, also at the end of line 1",
	",5\n-1,4":                         `t.csv:1: cell 1: "" is not a number`,
	"nan,nan\n1,2\n3,4":                `t.csv:1: cell 2: "nan"`,
	"NA,1,2\nNA,3,4":                   `t.csv:1: cell 1: "NA"`,
	"oil,5,x\ngas,1,2\ncoal,3,4":       `t.csv:1: cell 3: "x"`,
	",a,b\noil,x,5\ngas,1,2":           `t.csv:2: "x" is not a number`,
	"oil,1,2\ngas,3,4\ncoal,5":         "t.csv:3: 1 values, but the first row has 2",
	"1,2\n3,4\nx,y\n5,6":               `t.csv:3: "x" is not a number`,
	"1,2\n3,4\nx,6":                    `t.csv:3: "x" is not a number`,
	",a,b\n0,1,2\n1,3,4\n2,5,6":        "without the column that numbers the rows, 3 × 2 is not square",
	"1,2,7\n2,3,7":                     "t.csv:2: 2 × 3 is not square",
	"1\t\t2\n3\t\t4":                   "t.csv:1:",
	"1.5 kN,2 kN\nonly words\n":        "there is no row of numbers",
	"\"1,234.5\",1,2\n\"2,000.5\",3,4": "no mark for thousands",
}

func TestBadArraysAreRefusedWithTheirCell(t *testing.T) {
	refused := func(content string, request Request, want string) {
		t.Helper()
		if a, err := ReadArray(save(t, content), request); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %+v, %v; want %q", content, a, err, want)
		}
	}
	for content, want := range badMatrices {
		refused(content, square, want)
	}
	refused("load\n1,500\n2,500\n3,250", threeRows, "could mark decimals or thousands")
	refused("load\n1 500\n7 500\n3 250", threeRows, "no mark for thousands")
	refused("1,5\n2\n3,5", threeRows,
		"t.csv:2: 1 values, but the first row has 2; fill every cell, and write decimals with a point")
	refused("0\n1.5\n2\n3", threeRows, "if the 0 in line 1 is a heading")
	refused("name,load\noil,NaN\ngas,1\ncoal,2\ntin,3", threeRows, `t.csv:2: cell 2: "NaN"`)
	refused("name,load\noil,\ngas,1\ncoal,2\ntin,3", threeRows, `t.csv:2: cell 2: ""`)
	refused("oil,1\ngas,(2)\ncoal,2\ntin,3\nore,4", threeRows, `t.csv:2: cell 2: "(2)"`)
	refused("ERR\n2\n3", threeRows, "line 1 is taken for a header")
	refused("1\n2\n3\nERR", threeRows, `t.csv:4: "ERR"`)
}
