package report

import (
	_ "embed" // for the page's template
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"
	"text/tabwriter"
)

// A Page is a report. All its text is shown as text, whatever it holds.
type Page struct {
	Title   string
	Good    bool     // all went as asked
	Verdict string   // a few words
	Notes   []string // what that means
	Tables  []Table
	Figures []Figure
	Details []Table // below the figures
	Job     string
}

// A Table has a row of headings, or else a heading at the start of each row.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
}

// Text lays out the table for a terminal, after a blank line and without its caption.
func (t Table) Text() string {
	if len(t.Rows) == 0 {
		return ""
	}
	var text strings.Builder
	columns, rows, start, end := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), t.Rows, "  ", "\n"
	if t.Header != nil {
		columns = tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
		rows, start, end = append([][]string{t.Header}, rows...), "", "\t\n"
	}
	cells := len(slices.MaxFunc(rows, func(a, b []string) int { return len(a) - len(b) }))
	for _, row := range rows {
		// A row that ended early would let the columns below it start afresh, with other widths.
		fmt.Fprint(columns, start, strings.Join(row, "\t"), strings.Repeat("\t", cells-len(row)), end)
	}
	_ = columns.Flush() // a strings.Builder does not fail
	lines := strings.Split(text.String(), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return "\n" + strings.Join(lines, "\n")
}

// A Figure is a picture. One without SVG is left out.
type Figure struct {
	Caption string
	SVG     []byte
}

// Source returns the picture as the address of an image.
func (f Figure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.SVG))
}

//go:embed page.html
var pageText string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("").Parse(pageText)) })

// Write writes the page.
func (p *Page) Write(to io.Writer) error { return pageTemplate().Execute(to, p) }
