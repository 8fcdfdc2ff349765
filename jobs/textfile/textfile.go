package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Unicode returns the text as UTF-8 without a byte-order mark. It recognises
// UTF-16 by its mark, or by the zero bytes of its first characters.
func Unicode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	var fallback transform.Transformer = transform.Nop
	switch start, _ := buffered.Peek(2); {
	case len(start) < 2:
	case start[0] != 0 && start[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case start[0] == 0 && start[1] != 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(buffered, unicode.BOMOverride(fallback))
}

// Clean ends all lines with \n, and takes text that is not UTF-8 as Windows-1252.
// It reports whether it had to make that guess.
func Clean(text string) (cleaned string, guessed bool) {
	if guessed = !utf8.ValidString(text); guessed {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // it has a character for every byte
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), guessed
}

// StartsWith reports whether a file can be read and has these first bytes.
func StartsWith(path, signature string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, int64(len(signature))))
	return string(start) == signature
}

const gzipSignature = "\x1f\x8b"

// Packed reports whether a file is packed by gzip.
func Packed(path string) bool { return StartsWith(path, gzipSignature) }

// longestLine is the most bytes in a line.
const longestLine = 1 << 28

// Lines visits the lines of a file, which may be packed by gzip. An error is given
// the file's name and the line's number.
func Lines(path string, visit func(line int, text *bufio.Scanner) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	buffered := bufio.NewReaderSize(file, 1<<16)
	var content io.Reader = buffered
	if start, _ := buffered.Peek(2); string(start) == gzipSignature {
		if content, err = gzip.NewReader(buffered); err != nil {
			return fmt.Errorf("%s: %w; pack it again", path, err)
		}
	}
	lines, line := bufio.NewScanner(Unicode(content)), 1
	lines.Buffer(make([]byte, 1<<16), longestLine)
	for lines.Split(anyLineEnd()); lines.Scan(); line++ {
		if err := visit(line, lines); err != nil {
			return fmt.Errorf("%s:%d: %w", path, line, err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: a line may have at most %d MiB; give a .npy file instead", path, line, longestLine>>20)
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s:%d: %w; the file is damaged or cut short", path, line, err)
	}
	return nil
}

// anyLineEnd returns a function that splits at \n, \r\n and \r. It is called again with each piece of a long line
// that arrives, and searches only the new part, so that the time stays linear.
func anyLineEnd() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		at := bytes.IndexAny(data[searched:], "\r\n")
		if at < 0 && !atEOF {
			searched = len(data)
			return 0, nil, nil
		}
		start := searched
		searched = 0
		if at < 0 {
			return bufio.ScanLines(data, atEOF)
		}
		at += start
		if data[at] == '\n' || at+1 == len(data) || data[at+1] == '\n' {
			return bufio.ScanLines(data, atEOF)
		}
		return at + 1, data[:at], nil
	}
}
