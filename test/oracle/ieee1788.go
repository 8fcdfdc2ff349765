package oracle

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// A Vector is one test case of the ITF1788 collection. An interval is its two
// ends, +Inf and -Inf if it is empty; an integer argument is a thin interval.
type Vector struct {
	Text string
	Op   string
	Args [][2]float64
	Want [2]float64
}

var (
	vectorLine = regexp.MustCompile(`(?m)^\s*(\w+) ([^=\n_]*)= (\[[^\]\n]*\]);`)
	vectorArg  = regexp.MustCompile(`\[[^\]]*\]|-?\d+`)
)

// Vectors reads the cases of an .itl file that have no decorations.
func Vectors(path string) ([]Vector, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var vectors []Vector
	for _, m := range vectorLine.FindAllStringSubmatch(string(text), -1) {
		if strings.Contains(m[0], "nai") {
			continue
		}
		v := Vector{Text: strings.TrimSpace(m[0]), Op: m[1]}
		for _, arg := range append(vectorArg.FindAllString(m[2], -1), m[3]) {
			ends, err := parseEnds(strings.Trim(arg, "[] "))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", v.Text, err)
			}
			v.Args = append(v.Args, ends)
		}
		v.Args, v.Want = v.Args[:len(v.Args)-1], v.Args[len(v.Args)-1]
		vectors = append(vectors, v)
	}
	return vectors, nil
}

func parseEnds(text string) (ends [2]float64, err error) {
	switch text {
	case "empty":
		return [2]float64{math.Inf(1), math.Inf(-1)}, nil
	case "entire":
		return [2]float64{math.Inf(-1), math.Inf(1)}, nil
	}
	parts := strings.Split(text, ",")
	for i, part := range []string{parts[0], parts[len(parts)-1]} {
		if ends[i], err = strconv.ParseFloat(strings.TrimSpace(part), 64); err != nil {
			return ends, err
		}
	}
	return ends, nil
}
