package nist

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// A Run is a problem from one of its two starts.
type Run struct {
	Name, Model string
	Names       []string
	Start       []float64
	Certified   float64 // the least sum of squares
	Table       string  // in CSV, with the columns y and x
}

var (
	model     = regexp.MustCompile(`(?s)\nModel:.*?\by\s*=(.*?)\+\s*e\s`)
	parameter = regexp.MustCompile(`(?m)^\s*(b\d+)\s*=\s*(\S+)\s+(\S+)`)
	certified = regexp.MustCompile(`Residual Sum of Squares:\s*(\S+)`)
	data      = regexp.MustCompile(`(?s)Data:\s+y\s+x\s(.*)`)
)

// Read returns the runs of all files in a folder.
func Read(dir string) (runs []Run, err error) {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.dat"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		formula, sum, rows := model.FindSubmatch(text), certified.FindSubmatch(text), data.FindSubmatch(text)
		if err != nil || formula == nil || sum == nil || rows == nil {
			return nil, fmt.Errorf("cannot read %s", path)
		}
		number := func(text []byte) float64 {
			value, _ := strconv.ParseFloat(string(text), 64)
			return value
		}
		for start := range 2 {
			r := Run{
				Name:      fmt.Sprint(strings.TrimSuffix(filepath.Base(path), ".dat"), "/", start+1),
				Certified: number(sum[1]), Table: "y,x\n",
			}
			r.Model = strings.NewReplacer("[", "(", "]", ")").Replace(strings.Join(strings.Fields(string(formula[1])), " "))
			for _, p := range parameter.FindAllSubmatch(text, -1) {
				r.Names, r.Start = append(r.Names, string(p[1])), append(r.Start, number(p[2+start]))
			}
			for i, cell := range strings.Fields(string(rows[1])) {
				r.Table += cell + ",\n"[i%2:i%2+1]
			}
			runs = append(runs, r)
		}
	}
	return runs, nil
}

// Job returns the run as a job with default settings, whose table is data.csv.
func (r Run) Job() string {
	return fmt.Sprintf("kind = 'minimize'\n[problem]\nnames = ['%s']\nstart = %s\nresidual = 'y - (%s)'\ndata = 'data.csv'\n",
		strings.Join(r.Names, "', '"), strings.ReplaceAll(fmt.Sprint(r.Start), " ", ", "), r.Model)
}

// Solved reports whether a sum of squares is the certified one to six digits.
func (r Run) Solved(sum float64) bool { return math.Abs(sum-r.Certified) <= 1e-6*r.Certified }
