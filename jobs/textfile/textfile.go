// Package textfile reads text as people's editors save it.
package textfile

import (
	"bufio"
	"io"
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
