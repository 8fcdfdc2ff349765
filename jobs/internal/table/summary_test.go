package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// piles has the sums 6 and 16.5, the means 1.5 and 4.125, and the standard deviations 1.291 and 2.780.
const piles = "pile,depth,load\nnorth,0,1\nsouth,1,3\neast,2,5\nwest,3,7.5\n"

func checkRows(t *testing.T, content string, query Query, rows int, warnings string) {
	t.Helper()
	c, err := Read(save(t, content), query)
	if err != nil || c.Rows != rows {
		t.Errorf("%q gives %v, %v; want %d rows", content, c, err, rows)
		return
	}
	checkWarnings(t, content, c.Warnings, warnings)
}

func TestALabelledSummaryIsLeftOut(t *testing.T) {
	for _, row := range []string{
		"All,6,16.5", "Gesamtergebnis,6,16.5", "Total général,6,16.5", "Итого,6,16.5", "合計,6,16.5",
		"Std. Dev.,1.29,2.78", "SEM,0.6,1.4",
	} {
		checkRows(t, piles+row, depthAndLoad, 4, "sums up those above it, and is left out")
	}
}

func TestASummaryIsWarnedOfWhateverItsLabel(t *testing.T) {
	const bare = "depth,load\n0,1\n1,3\n2,5\n3,7.5\n"
	for _, c := range []struct {
		content  string
		rows     int
		warnings string
	}{
		{piles + ",6,16.5", 5, "t:6: this row has the sums"},
		{piles + "Yhteensä,6,16.5\nEnd of data", 5, "t:6: this row has the sums | t:7: the table is taken to end"},
		{piles + "Keskiarvo,1.5,4.13", 5, "t:6: this row has the means"},
		{piles + "σ,1.118,2.408", 5, "t:6: this row has the standard deviations"},
		{piles + "se,6.5e-1,1.39E0", 5, "t:6: this row has the standard errors"},
		{piles + "pivot,1.5,16.5", 5, "t:6: this row has the sums or means"},
		{piles + "n,4,4\nm,1.5,4.125\ns,1.29,2.78\ncv,86,67", 8, "(likewise line 8)"},
		{piles + "Mean,1.5,4.125\nCV,86,67", 5, "t:6: the row labelled | t:7: this row stands below a summary"},
		{piles + ",6,16.5\n" + piles, 9, "t:6: this row has the sums | t:7: the header is repeated"},
		{bare + "6,16.5", 5, "t:6: this row has the sums"},
		{bare + "1.5,4.125", 5, "t:6: this row has the means"},
		{"depth;load;pile\n0;1;a\n1;3;b\n2;5;c\n3;7,5;d\n6;16,5;Total", 5, "t:6: this row has the sums"},
		{"depth,load\n1,2\n2,4\n3,6\n4,8\n10,20", 5, "t:6: this row has the sums"},
		{"pile,depth,load\na,1,2\nb,2,4\n,3,6", 3, "t:4: this row has the sums"},
		{"depth,load\n1,1.1\n2,3.1\n3,5.1\n4,7.1\n10,16.5", 5, "t:6: this row has the sums"}, // summed before rounding
		{"depth,load\n1,2.1\n2,3.9\n3,6.2\n4,7.8\n5,10.1\n3,6.02\n1.58,3.15", 7, "t:7: this row has the means"},
		{"depth,load\n1,2.1\n2,3.9\n3,6.2\n4,7.8\n5,10.1\n1.58,3.15", 6, "t:7: this row has the standard dev"},
		// Accidents
		{"depth,load\n1,2\n2,4\n3,6\n4,8\n5,10\n6,12\n7,14\n8,16\n9,18\n10,20", 10, ""},
		{"depth,load\n1,2\n2,4\n3,6", 3, ""},
		{"pile,depth,load\na,10,2.13\nb,20,4.21\nc,30,6.34", 3, ""},
		{"depth,load\n0,0\n1,2.5\n2,5\n3,7.5", 4, ""},
		{"depth,load\n1,1\n1,2\n2,3", 3, ""},
		{"depth,load\n-1,3\n1,7\n0,5", 3, ""},
		{"depth,load\n1,5\n1,5\n1,5\n1,5", 4, ""},
		{"depth,load\n0,0\n0,0\n0,0\n0,0", 4, ""},
		{"depth,load\n100,50\n101,51\n100,50\n101,51\n0,0", 5, ""},
		{"depth,load\n1e308,1e-320\n1e308,1e-320\n1e308,2e-320", 3, ""},
	} {
		checkRows(t, c.content, depthAndLoad, c.rows, c.warnings)
	}
	skipping := Query{Names: depthAndLoad.Names, SkipMissing: true}
	checkRows(t, piles+"mid,4,\n,10,16.5", skipping, 5, "t:6: the row lacks a value | t:7: this row has the sums")
}

func TestTheMarginsOfACrossTableAreWarnedOf(t *testing.T) {
	const crossTable = ",a,b,%[1]s\na,1,2,3\nb,4,5,9\n%[1]s,5,7,12"
	for label, warning := range map[string]string{"All": "t:4: the row labelled", "Razem": "t:4: the last row and"} {
		checkArray(t, fmt.Sprintf(crossTable, label), square, warning, 1, 2, 3, 4, 5, 9, 5, 7, 12)
	}
}

// The tables are noisy lines and constants of 3 to 12 rows, given to few digits.
func TestOrdinaryTablesAreSeldomTakenForSummaries(t *testing.T) {
	const (
		tables     = 2000
		mostAlarms = tables / 1000
	)
	random := rand.New(rand.NewPCG(1, 2))
	alarms := 0
	for range tables {
		decimals, start := random.IntN(3), random.IntN(2)
		offset, slope := float64(random.IntN(3)*5), float64(random.IntN(4))
		noise := math.Pow(10, float64(-random.IntN(3)))
		depths := random.Perm(3 + random.IntN(10))
		if random.IntN(2) == 0 {
			slices.Sort(depths)
		}
		var content strings.Builder
		content.WriteString("depth,load\n")
		for _, depth := range depths {
			load := offset + slope*float64(start+depth) + noise*random.NormFloat64()
			fmt.Fprintf(&content, "%d,%.*f\n", start+depth, decimals, load)
		}
		c, err := Read(save(t, content.String()), depthAndLoad)
		if err != nil {
			t.Fatal(err)
		}
		if c.Warnings != nil {
			alarms++
			t.Logf("%q warns %v", content.String(), c.Warnings)
		}
	}
	if alarms > mostAlarms {
		t.Errorf("%d of %d tables are warned of", alarms, tables)
	}
}
