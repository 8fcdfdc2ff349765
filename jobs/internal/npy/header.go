package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The limits of a header. NumPy itself allows 64 dimensions, and by default 10,000 characters.
const (
	maxHeaderBytes = 1 << 20
	maxDimensions  = 64
)

// A header is what a file says of its array, as numpy.lib.format defines it.
type header struct {
	descr   string // the type of the elements
	fortran bool
	shape   []int
	size    int64 // of all that comes before the elements
}

var (
	errNotNPY  = errors.New("it is not a .npy file; save it with numpy.save")
	errDamaged = errors.New("its header is damaged; save it again with numpy.save")
	errRecords = errors.New("it holds records with named fields; give a plain array, " +
		"as numpy.lib.recfunctions.structured_to_unstructured does")
)

// readHeader reads the signature, the version, the length of the text, and the text.
func readHeader(r io.Reader) (*header, error) {
	lead := make([]byte, len(signature)+2)
	if _, err := io.ReadFull(r, lead); err != nil || !strings.HasPrefix(string(lead), signature) {
		return nil, errNotNPY
	}
	var length [4]byte
	lengthBytes := len(length)
	switch major, minor := lead[len(signature)], lead[len(signature)+1]; {
	case major < 1 || major > 3 || minor != 0:
		return nil, fmt.Errorf("it has version %d.%d of the format, and only 1.0, 2.0 and 3.0 are read; "+
			"save it again with numpy.save", major, minor)
	case major == 1:
		lengthBytes = 2
	}
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil {
		return nil, errDamaged
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeaderBytes {
		return nil, fmt.Errorf("a header may have at most %d MiB; save it again with numpy.save", maxHeaderBytes>>20)
	}
	text := make([]byte, size) // Latin-1, or from version 3.0 UTF-8, which differ only in the names of fields
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, errDamaged
	}
	h, err := parseHeader(string(text))
	if err != nil {
		return nil, err
	}
	h.size = int64(len(lead) + lengthBytes + len(text))
	return h, nil
}

// token matches a comment, a string, a word or number, or any other character of a Python literal.
var token = regexp.MustCompile(`#.*|[uUrR]?(?:'[^'\n]*'|"[^"\n]*")|\w+|[^\s\x00]`)

// tokens are those of a header that have not been taken yet.
type tokens []string

// next takes a token, or returns "" at the end.
func (t *tokens) next() string {
	if len(*t) == 0 {
		return ""
	}
	first := (*t)[0]
	*t = (*t)[1:]
	return first
}

// take takes the next token if it is the given one.
func (t *tokens) take(want string) bool {
	return len(*t) > 0 && (*t)[0] == want && t.next() == want
}

// text takes a string, and returns what is within its quotes.
func (t *tokens) text() (string, bool) {
	quoted := strings.TrimLeft(t.next(), "uUrR")
	if len(quoted) < 2 || quoted[0] != '\'' && quoted[0] != '"' {
		return "", false
	}
	return quoted[1 : len(quoted)-1], true
}

// tuple takes a tuple of sizes. Python 2 may have written an L after each.
func (t *tokens) tuple() (sizes []int, ok bool) {
	if !t.take("(") {
		return nil, false
	}
	for !t.take(")") {
		size, err := strconv.ParseInt(strings.TrimRight(t.next(), "Ll"), 10, 0)
		if err != nil || len(sizes) == maxDimensions {
			return nil, false
		}
		sizes = append(sizes, int(size))
		if !t.take(",") {
			return sizes, t.take(")")
		}
	}
	return sizes, true
}

// parseHeader reads a Python dictionary with the keys descr, fortran_order and shape, in any order and spacing.
func parseHeader(text string) (*header, error) {
	t := tokens(slices.DeleteFunc(token.FindAllString(text, -1), func(word string) bool { return word[0] == '#' }))
	if !t.take("{") {
		return nil, errDamaged
	}
	h, seen := new(header), map[string]bool{}
	for !t.take("}") {
		key, ok := t.text()
		if !ok || !t.take(":") {
			return nil, errDamaged
		}
		seen[key] = true
		switch key {
		case "descr":
			if t.take("[") {
				return nil, errRecords
			}
			h.descr, ok = t.text()
		case "fortran_order":
			h.fortran = t.take("True")
			ok = h.fortran || t.take("False")
		case "shape":
			h.shape, ok = t.tuple()
		default:
			ok = false
		}
		if !ok || !t.take(",") && (len(t) == 0 || t[0] != "}") {
			return nil, errDamaged
		}
	}
	if len(seen) != 3 || len(t) > 0 {
		return nil, errDamaged
	}
	return h, nil
}

// typeCodes has the kind and size of the types that numpy.dtype also knows by a letter or a name. Those whose size
// depends on the platform are left out.
var typeCodes = map[string]string{
	"d": "f8", "float64": "f8", "double": "f8", "float": "f8", "f": "f4", "float32": "f4", "single": "f4",
	"e": "f2", "float16": "f2", "half": "f2", "?": "b1", "bool": "b1",
	"q": "i8", "int64": "i8", "i": "i4", "int32": "i4", "h": "i2", "int16": "i2", "b": "i1", "int8": "i1",
	"Q": "u8", "uint64": "u8", "I": "u4", "uint32": "u4", "H": "u2", "uint16": "u2", "B": "u1", "uint8": "u1",
}

// elementType returns the kind and size of the elements, such as "f8", and the order of their bytes.
func (h *header) elementType() (string, binary.ByteOrder) {
	code := strings.TrimLeft(h.descr, "<>|=")
	if known, ok := typeCodes[code]; ok {
		code = known
	}
	if strings.HasPrefix(h.descr, ">") {
		return code, binary.BigEndian
	}
	return code, binary.LittleEndian
}
