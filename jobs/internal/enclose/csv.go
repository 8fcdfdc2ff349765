package enclose

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"math"
	"strconv"
	"strings"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// maxCSVPoints, with those on the boundary, keeps solution.csv within what a spreadsheet opens with ease.
const maxCSVPoints = 250_000

// A csvWriter writes a line for each point: its coordinates, and its lower and upper bound.
type csvWriter struct {
	all         grid.Box
	coordinates [][]string // by axis and index
	next        grid.Point
	put         func([]byte)
	hash        hash.Hash
	text        []byte
}

// startCSV returns nil if the grid is too large, or, with a warning, if a file of the user's is in the way.
func (t *problem) startCSV(r *result.Result, out *store.Output, page *report.Page) *csvWriter {
	if t.system.Points.Len() > maxCSVPoints {
		return nil
	}
	if !out.MayWriteCSV() {
		const warning = "the folder's " + store.CSVFile + " is an input of the job, or not as a run has saved it, " +
			"so it is kept and does not hold these bounds; to get them as CSV, move it or choose another folder"
		r.Warnings = append(r.Warnings, warning)
		page.Notes = append(page.Notes, "Warning: "+warning)
		return nil
	}
	w := &csvWriter{all: t.system.Points, put: out.Stream(store.CSVFile, 0), hash: sha256.New()}
	for _, a := range t.system.Problem.Axes {
		texts, coordinate := make([]string, a.Points+2), a.Coordinates()
		for i := range texts {
			texts[i] = strconv.FormatFloat(coordinate(i), 'g', -1, 64)
		}
		w.coordinates = append(w.coordinates, texts)
	}
	w.write([]byte(strings.Join(axisNames[:t.system.Dim], ",") + ",lower,upper\n"))
	return w
}

func (w *csvWriter) write(text []byte) {
	w.put(text)
	w.hash.Write(text)
}

func (w *csvWriter) checksum() string { return hex.EncodeToString(w.hash.Sum(nil)) }

// take is a rowSink.
func (w *csvWriter) take(lo, hi []float64, _ []byte) {
	w.text = w.text[:0]
	for i := range lo {
		for axis, texts := range w.coordinates {
			w.text = append(append(w.text, texts[w.next[axis]]...), ',')
		}
		w.text = append(appendBound(w.text, lo[i], false), ',')
		w.text = append(appendBound(w.text, hi[i], true), '\n')
		w.next[0]++
	}
	for axis := 0; axis < 2 && w.next[axis] == w.all[axis].Hi; axis++ {
		w.next[axis] = 0
		w.next[axis+1]++
	}
	w.write(w.text)
}

// appendBound writes a decimal that is not below x if upper is set, and else not above it, and that reads back as x.
//
// The nearest decimal of 18 digits is within half a unit in its last place of x. One unit further
// out it is beyond x, by at most 1.5e-17·|x|, and half the gap to the next double is above 5.5e-17·|x|.
// interval.TextUp is tighter by that unit, but ten times slower.
func appendBound(text []byte, x float64, upper bool) []byte {
	const digits = 18
	// A multiple of 2⁻⁸ below a million has at most 14 digits, so its shortest decimal is exact.
	const shortScale, shortLimit = 1 << 8, 1e6
	if scaled := x * shortScale; scaled == math.Trunc(scaled) && math.Abs(x) < shortLimit {
		return strconv.AppendFloat(text, x+0, 'f', -1, 64)
	}
	start := len(text)
	text = strconv.AppendFloat(text, x, 'e', digits-1, 64)
	step, last, wrapped := -1, byte('0'), byte('9')
	if upper == (x > 0) {
		step, last, wrapped = 1, '9', '0'
	}
	for i := start + bytes.IndexByte(text[start:], 'e') - 1; i >= start && text[i] != '.'; i-- {
		if text[i] != last {
			text[i] = byte(int(text[i]) + step)
			return text
		}
		text[i] = wrapped
	}
	// The carry has reached the first digit, or x is not finite.
	if upper {
		return append(text[:start], interval.TextUp(x, digits)...)
	}
	return append(text[:start], interval.TextDown(x, digits)...)
}
