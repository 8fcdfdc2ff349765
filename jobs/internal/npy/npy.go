package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/jobs/textfile"
)

const signature = "\x93NUMPY"

// Is reports whether a file is one of NumPy's, by its name or by its first bytes.
func Is(path string) bool {
	return strings.EqualFold(filepath.Ext(path), ".npy") || textfile.StartsWith(path, signature)
}

// Header returns the start of a file of float64 in C order.
func Header(shape []int) []byte {
	var sizes string
	for _, n := range shape {
		sizes += fmt.Sprint(n, ", ")
	}
	sizes = strings.TrimSuffix(sizes, ", ")
	if len(shape) == 1 {
		sizes += ","
	}
	const magic, alignment = signature + "\x01\x00", 64
	text := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + sizes + "), }"
	text += strings.Repeat(" ", alignment-1-(len(magic)+2+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}

// A File is an open array of real numbers.
type File struct {
	*os.File
	Shape   []int
	Fortran bool // the first index varies fastest

	start  int64
	size   int
	native bool // its bytes are those of our doubles
	decode func([]byte) float64
	buffer []byte
}

// Open reads a file's header, and checks that the file is as long as that says.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{File: file}
	if err := f.readHeader(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	return f, nil
}

func (f *File) readHeader() error {
	h, err := readHeader(f.File)
	if err != nil {
		return err
	}
	code, order := h.elementType()
	f.Shape, f.Fortran, f.start = h.shape, h.fortran, h.size
	f.native = code == "f8" && order == binary.LittleEndian
	f.size, f.decode = decoder(code, order)
	if f.decode == nil {
		return fmt.Errorf("it holds %.40q, such as complex numbers, long doubles or text; "+
			"give real numbers, as astype(float) does", h.descr)
	}
	end, err := f.Seek(0, io.SeekEnd)
	want := float64(f.size)
	for _, n := range f.Shape {
		want *= float64(n)
	}
	if err == nil && float64(end-f.start) != want {
		return fmt.Errorf("its shape %v needs %.0f bytes, but it has %d; save it again", f.Shape, want, end-f.start)
	}
	return err
}

func decoder(code string, order binary.ByteOrder) (size int, decode func([]byte) float64) {
	switch code {
	case "f8":
		return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case "f4":
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case "f2":
		return 2, func(b []byte) float64 { return half(order.Uint16(b)) }
	case "i8":
		return 8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }
	case "i4":
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }
	case "i2":
		return 2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }
	case "i1":
		return 1, func(b []byte) float64 { return float64(int8(b[0])) }
	case "u8":
		return 8, func(b []byte) float64 { return float64(order.Uint64(b)) }
	case "u4":
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case "u2":
		return 2, func(b []byte) float64 { return float64(order.Uint16(b)) }
	case "b1":
		return 1, func(b []byte) float64 { return float64(min(b[0], 1)) }
	case "u1":
		return 1, func(b []byte) float64 { return float64(b[0]) }
	}
	return 0, nil
}

func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN() // or infinite, which is refused alike
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// Values fills dst with the elements from first on, in the file's order.
func (f *File) Values(dst []float64, first int) error {
	if f.native {
		_, err := f.ReadAt(comm.Bytes(dst), f.start+8*int64(first))
		return err
	}
	if len(f.buffer) < len(dst)*f.size {
		f.buffer = make([]byte, len(dst)*f.size)
	}
	if _, err := f.ReadAt(f.buffer[:len(dst)*f.size], f.start+int64(first)*int64(f.size)); err != nil {
		return err
	}
	for i := range dst {
		dst[i] = f.decode(f.buffer[i*f.size:])
	}
	return nil
}
