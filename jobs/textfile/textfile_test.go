package textfile

import (
	"bufio"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestLineEndsAreFoundWhereverAReadEnds(t *testing.T) {
	scanner := bufio.NewScanner(iotest.OneByteReader(strings.NewReader("one\r\ntwo\rthree\n\r\rlast")))
	scanner.Split(anyLineEnd())
	var lines []string
	for scanner.Scan() {
		lines = append(lines, scanner.Text())
	}
	if !slices.Equal(lines, []string{"one", "two", "three", "", "", "last"}) {
		t.Errorf("%q", lines)
	}
}
