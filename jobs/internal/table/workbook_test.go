package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// sampleWorkbook has a matrix with labels on its first sheet, and a table with a title, formats and a gap on another.
func sampleWorkbook(t testing.TB) string {
	t.Helper()
	file := excelize.NewFile()
	_, err := file.NewSheet("Piles")
	rounded, styleErr := file.NewStyle(&excelize.Style{NumFmt: 9}) // whole percents
	must(t, err, styleErr)
	noon := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	must(t,
		file.SetSheetRow("Sheet1", "B2", &[]any{nil, "oil", "gas"}),
		file.SetSheetRow("Sheet1", "B3", &[]any{"oil", 5, 2.5}),
		file.SetSheetRow("Sheet1", "B4", &[]any{"gas", -1, 4}),
		file.SetCellStr("Piles", "A1", "Load, by depth"),
		file.SetSheetRow("Piles", "B3", &[]any{"note", "Depth\n(m)", "load", "day"}),
		file.SetSheetRow("Piles", "B4", &[]any{"3\" pipe,\twet", 1, nil, noon}),
		file.SetCellDefault("Piles", "D4", "0.12345678901234568"),
		file.SetSheetRow("Piles", "B6", &[]any{nil, "2", 1e-30, noon.Add(6 * time.Hour), "aside", 7}),
		file.SetCellStyle("Piles", "D4", "D6", rounded),
	)
	buffer, err := file.WriteToBuffer()
	must(t, err)
	return buffer.String()
}

// withPart returns an archive in which one part is rewritten.
func withPart(t testing.TB, archive, name string, rewrite func(string) string) string {
	t.Helper()
	from, err := zip.NewReader(strings.NewReader(archive), int64(len(archive)))
	must(t, err)
	var buffer bytes.Buffer
	to := zip.NewWriter(&buffer)
	for _, part := range from.File {
		if part.Name != name {
			must(t, to.Copy(part))
			continue
		}
		reader, err := part.Open()
		must(t, err)
		old, readErr := io.ReadAll(reader)
		writer, err := to.CreateHeader(&zip.FileHeader{Name: name})
		must(t, readErr, err)
		_, err = io.WriteString(writer, rewrite(string(old)))
		must(t, err)
	}
	must(t, to.Close())
	return buffer.String()
}

const secondSheet = "xl/worksheets/sheet2.xml"

var ofPiles = Query{Names: depthAndLoad.Names, Sheet: "piles"}

func TestAWorkbookGivesItsStoredValues(t *testing.T) {
	book := sampleWorkbook(t)
	c, err := Read(save(t, book), ofPiles)
	must(t, err)
	if !slices.Equal(c.Values["depth"], []float64{1, 2}) ||
		!slices.Equal(c.Values["load"], []float64{0.12345678901234568, 1e-30}) {
		t.Error(c.Values)
	}
	checkWarnings(t, "piles", c.Warnings, "")
	c, err = Read(save(t, book), Query{Names: []string{"day"}, Sheet: "Piles"})
	must(t, err)
	if !slices.Equal(c.Values["day"], []float64{45352.5, 45352.75}) {
		t.Error(c.Values)
	}
	checkWarnings(t, "days", c.Warnings, "t:4: column day shows dates or times")
	checkArray(t, book, square, `only the first sheet, "Sheet1", is read`, 5, 2.5, -1, 4)
}

func TestBadWorkbooksAreRefused(t *testing.T) {
	book := sampleWorkbook(t)
	archiveOf := func(header zip.FileHeader) string {
		var buffer bytes.Buffer
		archive := zip.NewWriter(&buffer)
		_, err := archive.CreateRaw(&header)
		must(t, err, archive.Close())
		return buffer.String()
	}
	cutShort := func(sheet string) string { return sheet[:strings.Index(sheet, `<row r="6"`)] }
	nested := func(string) string { return strings.Repeat("<a>", 1000) }
	longString := func(shared string) string {
		return strings.Replace(shared, "oil", strings.Repeat("a", 1<<20), 1)
	}
	repeatIt := func(string) string {
		cells := strings.Repeat(`<c t="s"><v>0</v></c>`, 300)
		return "<worksheet><sheetData><row>" + cells + "</row></sheetData></worksheet>"
	}
	inflated := withPart(t, withPart(t, book, "xl/sharedStrings.xml", longString), secondSheet, repeatIt)
	for _, c := range []struct{ content, sheet, want string }{
		{book, "Plies", `there is no sheet "Plies"; choose from ["Sheet1" "Piles"]`},
		{book, "", `(this is the sheet "Sheet1"; problem.sheet may choose from ["Piles"])`},
		{inflated, "Piles", "at most 256 MiB as text"},
		{book[:len(book)/2], "", "cannot be read"},
		{withPart(t, book, secondSheet, cutShort), "Piles", "cannot be read"},
		{withPart(t, book, secondSheet, nested), "Piles", "nest more than 100 deep"},
		{archiveOf(zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40}), "", "at most 256 MiB"},
		{archiveOf(zip.FileHeader{Name: "content.xml"}), "", "no .xlsx workbook"},
		{"depth,load\n1,2", "Piles", "leave problem.sheet out"},
	} {
		if _, err := Read(save(t, c.content),
			Query{Names: depthAndLoad.Names, Sheet: c.sheet}); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v; want %q", err, c.want)
		}
	}
}
