package ledger

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
	"strings"

	"github.com/pincer/pincer/kernels/deal"
)

const heading = "# pincer evaluations, format "

// Opening starts what a run adds. It also ends a line that was cut short.
const Opening = "\n" + heading + "1\n"

const mostCoordinates = 50

// Append adds the line of a value.
func Append(text []byte, key deal.Key, x []float64, v deal.Value) []byte {
	line := hex.AppendEncode(nil, key[:])
	for _, number := range v.Numbers {
		line = strconv.AppendFloat(append(line, ' '), number, 'g', -1, 64)
	}
	if v.Failure != "" {
		line = strconv.AppendQuote(append(line, ' '), v.Failure)
	}
	line = append(line, " |"...)
	for i := 0; i < len(x) && len(x) <= mostCoordinates; i++ {
		line = strconv.AppendFloat(append(line, ' '), x[i], 'g', -1, 64)
	}
	return fmt.Appendf(text, "%08x %s\n", crc32.ChecksumIEEE(line), line)
}

// Read visits the values of a log. It passes over a damaged line, whose value is
// then simply computed again.
func Read(log io.Reader, visit func(deal.Key, deal.Value)) error {
	lines := bufio.NewScanner(log)
	const firstBuffer, longestLine = 1 << 20, 1 << 28
	lines.Buffer(make([]byte, firstBuffer), longestLine)
	for lines.Scan() {
		if format, is := strings.CutPrefix(lines.Text(), heading); is && format > "1" {
			return fmt.Errorf("has format %.10s, and this version reads 1; use a newer Pincer", format)
		}
		sum, line, _ := strings.Cut(lines.Text(), " ")
		if key, v, ok := parse(line); ok && sum == fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(line))) {
			visit(key, v)
		}
	}
	return lines.Err()
}

func parse(line string) (key deal.Key, v deal.Value, ok bool) {
	digits, rest, _ := strings.Cut(line, " ")
	raw, err := hex.DecodeString(digits)
	if copy(key[:], raw) != len(key) || err != nil {
		return key, v, false
	}
	if quoted, err := strconv.QuotedPrefix(rest); err == nil {
		v.Failure, _ = strconv.Unquote(quoted)
		return key, v, v.Failure != ""
	}
	rest, _, _ = strings.Cut(rest, "|")
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseFloat(word, 64)
		v.Numbers = append(v.Numbers, number)
		if err != nil {
			return key, v, false
		}
	}
	return key, v, v.Numbers != nil
}
