package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The limits of a workbook.
const (
	maxBytes = 256 << 20 // of all its parts, unpacked
	maxParts = 10_000
	maxDepth = 100 // of XML elements
)

// A Sheet is one of an open workbook's.
type Sheet struct {
	Name   string
	Others []string // the names of the workbook's other sheets
	file   *excelize.File
}

// Open opens the named sheet, or with "" the first that is not hidden. Errors do not name the file.
func Open(filename, name string) (sheet *Sheet, err error) {
	defer recoverDamage(&err)
	if err := checkParts(filename); err != nil {
		return nil, err
	}
	// With equal limits, no part is unpacked into a temporary file.
	file, err := excelize.OpenFile(filename, excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	names := file.GetSheetList()
	at := slices.IndexFunc(names, func(other string) bool {
		if name == "" {
			visible, _ := file.GetSheetVisible(other) // a sheet with a bad name is not visible
			return visible
		}
		return strings.EqualFold(strings.TrimSpace(other), strings.TrimSpace(name))
	})
	switch {
	case at < 0 && name == "":
		return nil, damaged(errors.New("it shows no sheet"))
	case at < 0:
		return nil, fmt.Errorf("there is no sheet %.60q; choose from %.60q", name, names)
	}
	sheet = &Sheet{Name: names[at], file: file}
	sheet.Others = slices.Delete(names, at, at+1)
	return sheet, nil
}

// Rows visits each row with its number, from 1, until visit returns false.
func (s *Sheet) Rows(visit func(number int, cells []string) bool) error {
	return s.rows(excelize.Options{RawCellValue: true}, visit)
}

// Shown returns the cells of a row as their formats show them.
func (s *Sheet) Shown(row int) (shown []string, err error) {
	err = s.rows(excelize.Options{}, func(number int, cells []string) bool {
		shown = cells
		return number < row
	})
	return shown, err
}

func (s *Sheet) rows(options excelize.Options, visit func(number int, cells []string) bool) (err error) {
	defer recoverDamage(&err)
	rows, err := s.file.Rows(s.Name)
	if err != nil {
		return damaged(err)
	}
	size := 0
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns(options)
		if err != nil {
			return damaged(err)
		}
		// A small archive can repeat a long shared string, or put each cell after thousands of empty ones.
		for _, cell := range cells {
			size += len(cell) + 1
		}
		if size > maxBytes {
			return fmt.Errorf("a sheet may have at most %d MiB as text, with its empty cells; "+
				"copy the table to a new workbook", maxBytes>>20)
		}
		if !visit(number, cells) {
			break
		}
	}
	if err := rows.Close(); err != nil {
		return damaged(err)
	}
	return nil
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook cannot be read (%.200w); save it again as .xlsx or CSV", cause)
}

// recoverDamage turns a panic of the library, which trusts some indices in a file, into an error.
func recoverDamage(err *error) {
	if recover() != nil {
		*err = damaged(errors.New("it is damaged"))
	}
}

// checkParts refuses an archive that is no workbook or is past a limit, before anything is unpacked, and then
// one whose XML is malformed, which the library would take for the end of a sheet.
func checkParts(filename string) error {
	archive, err := zip.OpenReader(filename)
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = archive.Close() }() // it was only read
	var size float64
	isWorkbook := false
	for _, part := range archive.File {
		size += float64(part.UncompressedSize64)
		name := strings.ToLower(path.Base(part.Name))
		isWorkbook = isWorkbook || strings.HasPrefix(name, "workbook") && strings.HasSuffix(name, ".xml")
	}
	if !isWorkbook {
		return errors.New("it is a zip archive (such as .ods, .xlsb or .npz), but no .xlsx workbook; " +
			"save the table as .xlsx or CSV")
	}
	if size > maxBytes || len(archive.File) > maxParts {
		return fmt.Errorf("a workbook may unpack to at most %d MiB in %d parts; save the sheet as CSV",
			maxBytes>>20, maxParts)
	}
	for _, part := range archive.File {
		// Other programs keep their own data in customXml, in any encoding.
		if !strings.EqualFold(path.Ext(part.Name), ".xml") || strings.HasPrefix(part.Name, "customXml/") {
			continue
		}
		if err := checkXML(part); err != nil {
			return damaged(fmt.Errorf("%s: %w", part.Name, err))
		}
	}
	return nil
}

func checkXML(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // it was only read
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for depth := 0; depth <= maxDepth; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
	}
	return fmt.Errorf("its elements nest more than %d deep", maxDepth)
}
