package adapt

import (
	"fmt"
	"os"
	"strconv"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
)

var Trace func(string, ...any)

func init() {
	for name, p := range map[string]*float64{"grading": &grading, "tipOrder": &tipOrder, "safety": &safety, "spread": &spread, "ofD": &ofDifferences, "ofN": &ofNeighbour, "reach": &collocate.Reach, "tipRatio": &tipRatio, "mostParts": &mostParts, "mostTip": &mostTipParts, "gain": &mostGain} {
		if v := os.Getenv(name); v != "" {
			*p, _ = strconv.ParseFloat(v, 64)
		}
	}
}

func countFails(a *attempt, s signs.Shortfall, sources collocate.PerCell) (out []string) {
	for piece := range s {
		n, worst, at := 0, 0.0, [3]int{}
		a.scheme.Cells(piece).Each(func(cell int, index [3]int) {
			if s[piece][cell] > 0 {
				n++
				if r := s[piece][cell] / sources[piece][cell]; r > worst {
					worst, at = r, index
				}
			}
		})
		if n > 0 {
			out = append(out, fmt.Sprintf("p%d:%d(%.2g@%v)", piece, n, worst, at))
		}
	}
	return out
}

func init() {
	if os.Getenv("TRACE") != "" {
		Trace = func(f string, a ...any) { fmt.Fprintf(os.Stderr, f+"\n", a...) }
	}
}
