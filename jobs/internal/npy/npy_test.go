package npy

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var sixDoubles = []float64{1, -2, 0.5, 4, 5, 6}

func fileOf(major byte, header string) []byte {
	data := append([]byte(signature), major, 0)
	if major == 1 {
		data = binary.LittleEndian.AppendUint16(data, uint16(len(header)))
	} else {
		data = binary.LittleEndian.AppendUint32(data, uint32(len(header)))
	}
	data, _ = binary.Append(append(data, header...), binary.LittleEndian, sixDoubles) // they are numbers
	return data
}

// load returns a file's header and all its elements.
func load(t *testing.T, data []byte) (*File, []float64, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.npy")
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	file, err := Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	count := 1
	for _, n := range file.Shape {
		count *= n
	}
	values := make([]float64, count)
	if err := file.Values(values, 0); err != nil {
		t.Fatalf("the shape %v was accepted, but: %v", file.Shape, err)
	}
	return file, values, nil
}

// validHeaders all say: doubles, Fortran's order, the shape (2, 3).
var validHeaders = []string{
	"{'descr': '<f8', 'fortran_order': True, 'shape': (2, 3), }          \n",
	"{'shape':(2,3),'fortran_order':True,'descr':'<f8'}",
	`{ "fortran_order" : True , "descr" : "float64" , "shape" : ( 2 , 3 , ) }` + "\n",
	"{u'descr': u'<d', u'shape': (2L, 3L), u'fortran_order': True}\n",
	" {\n\t'descr': '=f8', # größe\n\t'fortran_order': True,\n\t'shape': (2,\n3),\n}\n",
}

func TestEveryValidHeaderIsRead(t *testing.T) {
	for _, header := range validHeaders {
		for major := byte(1); major <= 3; major++ {
			file, values, err := load(t, fileOf(major, header))
			if err != nil || !file.Fortran || !slices.Equal(file.Shape, []int{2, 3}) || !slices.Equal(values, sixDoubles) {
				t.Errorf("version %d of %q gives %+v, %v, %v", major, header, file, values, err)
			}
		}
	}
}

func TestBadHeadersAreRefused(t *testing.T) {
	const good = "{'descr': '<f8', 'fortran_order': False, 'shape': (6,)}"
	for _, c := range []struct{ old, with, want string }{
		{"(6,)", "(-6, -1)", "damaged"},
		{"(6,)", "(2 3)", "damaged"},
		{"(6,)", "(7,)", "needs 56 bytes, but it has 48"},
		{"(6,)", "(4294967296, 4294967296, 6)", "needs"},
		{"'fortran_order': False, ", "", "damaged"},
		{"False", "0", "damaged"},
		{"}", ", 'more': 1}", "damaged"},
		{"}", "", "damaged"},
		{"'<f8'", "[('t', '<f8')]", "named fields"},
		{"<f8", "|O", "astype(float)"},
	} {
		header := strings.Replace(good, c.old, c.with, 1)
		if _, _, err := load(t, fileOf(3, header)); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%q gives %v; want %q", header, err, c.want)
		}
	}
	if _, _, err := load(t, fileOf(4, good)); !strings.Contains(fmt.Sprint(err), "version 4.0") {
		t.Error(err)
	}
}

// A file is refused by name, or has all the elements that its shape promises.
func FuzzOpen(f *testing.F) {
	for i, header := range validHeaders {
		f.Add(byte(1+i%3), header, []byte(nil))
		f.Add(byte(0), "", fileOf(byte(1+i%3), header))
	}
	f.Fuzz(func(t *testing.T, major byte, header string, whole []byte) {
		if major > 0 {
			whole = fileOf(major, header)
		}
		if _, _, err := load(t, whole); err != nil && !strings.Contains(err.Error(), "a.npy: ") {
			t.Error(err)
		}
	})
}
