package adapt

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/pincer/pincer/kernels/internal/pde/collocate"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
)

var Trace func(string, ...any)

func init() {
	for name, p := range map[string]*float64{"grading": &grading, "tipOrder": &tipOrder, "safety": &safety, "spread": &spread, "ofD": &ofDifferences, "ofN": &ofNeighbour, "ofF": &ofFace, "cs": &collocate.CornerShift, "cc": &collocate.CornerCore, "cr": &collocate.CornerRadius, "cz": &collocate.CornerZone, "reach": &collocate.Reach, "tipRatio": &tipRatio, "mostParts": &mostParts, "mostTip": &mostTipParts, "gain": &mostGain} {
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
		if n > 0 && os.Getenv("DUMP") != "" {
			sh := a.scheme.Cells(piece)
			for j := max(0, at[1]-6); j < min(sh[1], at[1]+7); j++ {
				fmt.Fprintf(os.Stderr, "D %3d:", j)
				for i := max(0, at[0]-4); i < min(sh[0], at[0]+5); i++ {
					c := sh.Offset([3]int{i, j, 0})
					fmt.Fprintf(os.Stderr, " %7.1e/%7.1e/%4.2f", sources[piece][c], a.needs.Cells[piece][c], s[piece][c]/sources[piece][c])
				}
				k := a.scheme.Mesh[1][0]
				fmt.Fprintf(os.Stderr, " hy %.1e\n", k[j+1]-k[j])
			}
			k := a.scheme.Mesh[0][0]
			fmt.Fprintln(os.Stderr, "D", k[max(0, at[0]-4):min(len(k), at[0]+5)])
		}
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

func dump(a *attempt) {
	if os.Getenv("CELLS") == "" || !a.solved {
		return
	}
	for _, ax := range a.scheme.Mesh {
		for _, k := range ax {
			fmt.Fprintf(os.Stderr, "[%.2g %.2g..%.2g %.2g] ", k[1], k[min(2, len(k)-1)]-k[1], k[len(k)-2]-k[max(0, len(k)-3)], 1-k[len(k)-2])
		}
	}
	w := a.widths()
	sh := a.scheme.Cells(0)
	fmt.Fprintf(os.Stderr, "needs only %.2g  max %.2g", a.lower().barrier.Estimate(a.needs)[a.targets[0]], slices.Max(a.barrier))
	for i := range w.Cells {
		t, at, m := 0.0, 0, 0.0
		for c, x := range w.Cells[i] {
			t += x
			if x > m {
				m, at = x, c
			}
		}
		fmt.Fprintf(os.Stderr, "  p%d %.2g (%.2g at %d,%d)", i, t, m, at%sh[0], at/sh[0])
	}
	fmt.Fprintln(os.Stderr, " corners", w.Corners, a.widest())
	if os.Getenv("CELLS") == strconv.Itoa(a.scheme.Mesh.Shape()[0]) {
		k := a.scheme.Mesh[0][0]
		for i := 0; i < sh[0]; i++ {
			fmt.Fprintf(os.Stderr, "%d h %.2g 1-x %.2g need %.2g width %.2g u %.8g\n", i, k[i+1]-k[i], 1-k[i], a.needs.Cells[0][i], w.Cells[0][i], a.lower().values[i+3])
		}
	}
}
