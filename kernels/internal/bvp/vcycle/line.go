package vcycle

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/bvp/layout"
)

// A line is a level of one row, however long, which elimination solves in less
// time than a cycle would take.
type line struct {
	j                int       // of the row
	inverses, rights []float64 // by point: of the pivot, or 0 if it is no unknown
}

func newLine(l *level) *line {
	n := l.shape[alongRow]
	return &line{l.inner(acrossRows).Lo, vector.Make[float64](n), vector.Make[float64](n)}
}

func (d *line) factor(l *level) (definite bool) {
	if definite = d.eliminate(l, false); !definite {
		d.eliminate(l, true)
	}
	return definite
}

// eliminate is Gaussian elimination. It carries each pivot's excess over the weight to the next
// point, since taking that as a difference would lose a small c on a long line.
func (d *line) eliminate(l *level, makeDefinite bool) (definite bool) {
	at, half := site{d.j, 1}, l.half()
	x, c, unknown := l.faces[alongRow].of(at), l.c.from(d.j, 1), l.unknown.of(at)
	toPrevious := [2][]float32{l.toPrevious(alongRow, at, 0), l.toPrevious(alongRow, at, 1)}
	sinks := [...][]float32{
		l.sink.of(at), l.faces[acrossRows].of(at), l.toPrevious(acrossRows, at, 0),
		l.faces[AcrossLayers].of(at), l.toPrevious(AcrossLayers, at, 0),
	}
	var excess float64
	for i := 1; i < len(d.inverses)-1; i++ {
		p := layout.EvenOdd(i, half)
		w, own := float64(x[p]), float64(c[p])
		if unknown[p] == 0 {
			continue
		}
		if makeDefinite {
			own = math.Abs(own) + leastPivot
		}
		carried := float64(toPrevious[i&1][i>>1])
		if d.inverses[i-1] != 0 {
			carried = float64(carried*excess) * d.inverses[i-1]
		}
		excess = carried + (own + float64(sinks[0][p]+sinks[1][p]+sinks[2][p]+sinks[3][p]+sinks[4][p]))
		if !(excess+w > 0) {
			return false
		}
		d.inverses[i] = 1 / (excess + w)
	}
	return true
}

func (d *line) solve(l *level) {
	at, half, last := site{d.j, 1}, l.half(), len(d.inverses)-2
	x, r, e := l.faces[alongRow].of(at), l.r.from(d.j, 1), l.e.from(d.j, 1)
	toPrevious := [2][]float32{l.toPrevious(alongRow, at, 0), l.toPrevious(alongRow, at, 1)}
	for i := 1; i <= last; i++ {
		multiplier := float64(float64(toPrevious[i&1][i>>1]) * d.inverses[i-1])
		d.rights[i] = float64(r[layout.EvenOdd(i, half)]) + float64(multiplier*d.rights[i-1])
	}
	for i, solution := last, 0.0; i > 0; i-- {
		p := layout.EvenOdd(i, half)
		solution = float64(d.inverses[i]*d.rights[i]) + float64(float64(float64(x[p])*d.inverses[i])*solution)
		e[p] = float32(solution)
	}
}
