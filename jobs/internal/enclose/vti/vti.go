package vti

import (
	"encoding/binary"
	"fmt"
	"io"
)

// An Array has one value of Size bytes for each point, with x varying fastest.
type Array struct {
	Name, Type string
	Size       int
}

// An Image is a grid of points. The first of its arrays is the one that a viewer shows.
type Image struct {
	Points          [3]int
	Origin, Spacing [3]float64
	Arrays          []Array
}

// Frame writes all of a file but the arrays' values, and returns where those go.
func (m Image) Frame(file io.WriterAt) (offsets []int64, err error) {
	triple := func(x [3]float64) string { return fmt.Sprint(x[0], " ", x[1], " ", x[2]) }
	extent := fmt.Sprintf("0 %d 0 %d 0 %d", m.Points[0]-1, m.Points[1]-1, m.Points[2]-1)
	head := fmt.Sprintf(`<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="%s" Origin="%s" Spacing="%s">
<Piece Extent="%[1]s">
<PointData Scalars="%[4]s">
`, extent, triple(m.Origin), triple(m.Spacing), m.Arrays[0].Name)
	// Each array is preceded by its length in bytes.
	points, end := int64(m.Points[0])*int64(m.Points[1])*int64(m.Points[2]), int64(0)
	for _, a := range m.Arrays {
		head += fmt.Sprintf("<DataArray type=%q Name=%q format=\"appended\" offset=\"%d\"/>\n", a.Type, a.Name, end)
		offsets, end = append(offsets, end+8), end+8+points*int64(a.Size)
	}
	head += "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_"
	put := func(data []byte, at int64) {
		if err == nil {
			_, err = file.WriteAt(data, at)
		}
	}
	put([]byte(head), 0)
	for i, a := range m.Arrays {
		offsets[i] += int64(len(head))
		put(binary.LittleEndian.AppendUint64(nil, uint64(points)*uint64(a.Size)), offsets[i]-8)
	}
	put([]byte("\n</AppendedData>\n</VTKFile>\n"), int64(len(head))+end)
	return offsets, err
}
