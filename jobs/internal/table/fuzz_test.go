package table

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func isFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x - x) })
}

// checkRead wants whole columns of finite numbers, or an error that names the file.
func checkRead(t *testing.T, path string, query Query) {
	t.Helper()
	c, err := Read(path, query)
	if _, absent := errors.AsType[*Absent](err); absent {
		c.Names(func(string) bool { return true })
		return
	}
	if err != nil {
		if !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
		return
	}
	for _, name := range query.Names {
		if values := c.Values[name]; len(values) != c.Rows || c.Rows == 0 || !isFinite(values) {
			t.Errorf("%s is %v in %d rows", name, values, c.Rows)
		}
	}
}

// checkReadArray wants an array of the right shape that loads as it was kept, or an error that names the file.
func checkReadArray(t *testing.T, path string, request Request) {
	t.Helper()
	a, err := ReadArray(path, request)
	if err != nil {
		if !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
		return
	}
	loaded := make([]float64, a.Rows*a.Columns)
	must(t, request.Shape(a.Rows, a.Columns), a.Load(loaded, 0))
	if len(loaded) == 0 || !slices.Equal(loaded, a.Values) ||
		!isFinite(loaded) || a.Labels != nil && len(a.Labels) != a.Rows {
		t.Errorf("%+v loads as %v", a, loaded)
	}
}

func addSeeds(f *testing.F, files ...map[string]string) {
	const longest = 1000
	for _, contents := range files {
		for content := range contents {
			f.Add(content[:min(len(content), longest)], len(content)%2 == 0)
		}
	}
}

func FuzzColumns(f *testing.F) {
	addSeeds(f, sameTable, badTables)
	f.Fuzz(func(t *testing.T, content string, skip bool) {
		checkRead(t, save(t, content), Query{Names: depthAndLoad.Names, SkipMissing: skip})
	})
}

func FuzzArray(f *testing.F) {
	addSeeds(f, sameMatrix, sameSide, badMatrices)
	f.Fuzz(func(t *testing.T, content string, decimalCommas bool) {
		path, sides := save(t, content), threeRows
		sides.DecimalCommas = decimalCommas
		checkReadArray(t, path, square)
		checkReadArray(t, path, sides)
	})
}

// The fuzzer changes the XML within the archive, since the checksums would stop any change from outside.
func FuzzWorkbook(f *testing.F) {
	book := sampleWorkbook(f)
	parts := []string{secondSheet, "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/workbook.xml", "xl/styles.xml"}
	for i, name := range parts {
		withPart(f, book, name, func(old string) string {
			f.Add(uint8(i), old)
			return old
		})
	}
	f.Fuzz(func(t *testing.T, part uint8, text string) {
		path := save(t, withPart(t, book, parts[int(part)%len(parts)], func(string) string { return text }))
		checkRead(t, path, ofPiles)
		checkReadArray(t, path, square)
	})
}

// A style is one way to write a table.
type style struct {
	*rand.Rand
	separator     string
	decimalCommas bool
	labels        []string // to choose from, if the rows have any
	hasNotes      bool
}

func (s style) oneOf(choices ...string) string { return choices[s.IntN(len(choices))] }

func (s style) line(label, depth, load, note string) string {
	cells := []string{depth, load}
	if s.labels != nil {
		cells = slices.Insert(cells, 0, label)
	}
	if s.hasNotes {
		cells = append(cells, note)
	}
	return strings.Join(cells, s.separator) + s.oneOf("\n", "\n", "\r\n", "\n\n", "\n# a remark\n")
}

func (s style) number(x float64) string {
	text := strconv.FormatFloat(x, s.oneOf("f", "g", "e")[0], -1, 64)
	if s.decimalCommas {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// Whatever the style, a table gives back the numbers that were written into it.
func FuzzWrittenTable(f *testing.F) {
	for seed := range uint64(200) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		s := style{Rand: rand.New(rand.NewPCG(seed, 13))}
		s.separator, s.hasNotes = s.oneOf(",", ", ", ";", "\t", " ", "   ", "|"), s.IntN(2) == 0
		s.decimalCommas = s.separator[0] != ',' && s.IntN(2) == 0
		s.labels = [][]string{nil, {"A", "#1", "#22", `"x, y"`}, {"7", "8"}, {"#1"}}[s.IntN(4)]
		header := s.line("pile", s.oneOf("depth", "Depth/m", `"depth (m)"`), s.oneOf("load", "LOAD [kN]"), "note")
		header += s.oneOf("", "", s.line("-", "m", "kN", "-"))
		content := s.oneOf("", "\ufeff", "Piles: load and depth\n", "gain"+s.separator+"3\n\n") + header
		var depths, loads []float64
		for row := range 1 + s.IntN(70) {
			depth, load := float64(s.IntN(100))/4, float64(s.IntN(2000)-1000)/2
			depths, loads = append(depths, depth), append(loads, load)
			label := ""
			if s.labels != nil {
				label = s.oneOf(s.labels...)
			}
			note := s.oneOf("ok", `"a ""b"" #3"`, fmt.Sprintf("\"wet\n9%[1]s9%[1]s9\"", s.separator))
			content += s.line(label, s.number(depth), s.number(load), note)
			if row > 0 && s.IntN(20) == 0 {
				content += header
			}
		}
		content += s.oneOf("", "\nEnd of the log\n")
		c, err := Read(save(t, content), depthAndLoad)
		if err != nil || !slices.Equal(c.Values["depth"], depths) || !slices.Equal(c.Values["load"], loads) {
			t.Errorf("%q gives %v, %v", content, c, err)
		}
	})
}
