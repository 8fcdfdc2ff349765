package program

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/jobs/child"
	"github.com/pincer/pincer/jobs/internal/table"
)

// mostOutput is how many bytes of a program's output are kept, and the longest line.
const mostOutput = 1 << 20

// An output keeps the end of what a program prints.
type output struct{ child.Tail }

// Write ends a line at a carriage return too, with which a program shows its progress.
func (o *output) Write(data []byte) (int, error) {
	return o.Tail.Write(bytes.ReplaceAll(data, []byte("\r"), []byte("\n")))
}

// values returns the numbers on the last line. Output that is nothing but one number
// to a line is read as a whole, if it has just as many lines as there are values.
func (p *Program) values(text string) ([]float64, error) {
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.TrimSpace(line) == "" })
	if all, ok := parse(text); ok && len(all) == len(lines) && len(lines) > 1 {
		optional := len(lines) == p.MostValues && p.MostValues > p.Values
		switch {
		case len(lines) == p.Values:
			return all, nil
		case optional && p.Values > 1: // the last line alone would be too short
			p.doubt(len(lines), "They were read as the objective and all constraints")
			return all, nil
		case optional:
			p.doubt(len(lines), "The last was read as the objective")
		}
	}
	numbers, ok := parse(text[strings.LastIndexByte(text, '\n')+1:])
	if !ok {
		return nil, notNumbers(text)
	}
	return numbers, nil
}

func (p *Program) doubt(lines int, reading string) {
	p.warning.Store(new(fmt.Sprintf(
		"problem.command printed %d lines with a number each. %s; to leave no doubt, print all values on the last line.",
		lines, reading)))
}

// Warning returns a sentence if some output had a second plausible reading, or else "".
func (p *Program) Warning() string {
	if warning := p.warning.Load(); warning != nil {
		return *warning
	}
	return ""
}

func notNumbers(text string) error {
	return fmt.Errorf("printed %.200q, which is not a line of finite numbers", text)
}

func parse(text string) (numbers []float64, ok bool) {
	for word := range strings.FieldsSeq(text) {
		number, ok := table.Number(word)
		if !ok || strings.Contains(word, ",") {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	return numbers, numbers != nil
}
