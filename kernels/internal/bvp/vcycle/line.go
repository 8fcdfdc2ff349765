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
	y, z, half := l.faces[acrossRows], l.faces[AcrossLayers], l.half()
	x, c, unknown := l.faces[alongRow].row(d.j, 1), l.c.from(d.j, 1), l.unknown.row(d.j, 1)
	sinks := [...][]float32{l.sink.row(d.j, 1), y.row(d.j, 1), y.row(d.j-1, 1), z.row(d.j, 1), z.row(d.j, 0)}
	for i, carried := 1, float64(x[0]); i < len(d.inverses)-1; i++ {
		p := layout.EvenOdd(i, half)
		w, own := float64(x[p]), float64(c[p])
		if unknown[p] == 0 {
			carried = w
			continue
		}
		if makeDefinite {
			own = math.Abs(own) + leastPivot
		}
		excess := carried + (own + float64(sinks[0][p]+sinks[1][p]+sinks[2][p]+sinks[3][p]+sinks[4][p]))
		if !(excess+w > 0) {
			return false
		}
		d.inverses[i] = 1 / (excess + w)
		carried = float64(w*excess) * d.inverses[i]
	}
	return true
}

func (d *line) solve(l *level) {
	x, r, e, half := l.faces[alongRow].row(d.j, 1), l.r.from(d.j, 1), l.e.from(d.j, 1), l.half()
	last, forward := len(d.inverses)-2, 0.0
	for i := 1; i <= last; i++ {
		p := layout.EvenOdd(i, half)
		d.rights[i] = float64(r[p]) + forward
		forward = float64(float64(float64(x[p])*d.inverses[i]) * d.rights[i])
	}
	for i, solution := last, 0.0; i > 0; i-- {
		p := layout.EvenOdd(i, half)
		solution = float64(d.inverses[i]*d.rights[i]) + float64(float64(float64(x[p])*d.inverses[i])*solution)
		e[p] = float32(solution)
	}
}
