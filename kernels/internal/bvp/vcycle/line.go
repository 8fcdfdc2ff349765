package vcycle

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/vector"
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

// eliminate keeps each pivot's excess over the weight to the next point. Taking
// that as a difference would lose a small c on a long line.
func (d *line) eliminate(l *level, forced bool) (definite bool) {
	y, z, half := l.faces[acrossRows], l.faces[acrossLayers], l.half()
	x, c, free := l.faces[alongRow].row(d.j, 1), l.c.from(d.j, 1), l.free.row(d.j, 1)
	sinks := [...][]float32{l.sink.row(d.j, 1), y.row(d.j, 1), y.row(d.j-1, 1), z.row(d.j, 1), z.row(d.j, 0)}
	for i, behind := 1, float64(x[0]); i < len(d.inverses)-1; i++ {
		p := i&1*half + i>>1
		w, own := float64(x[p]), float64(c[p])
		if free[p] == 0 {
			behind = w
			continue
		}
		if forced {
			own = math.Abs(own) + 1e-30
		}
		excess := behind + (own + float64(sinks[0][p]+sinks[1][p]+sinks[2][p]+sinks[3][p]+sinks[4][p]))
		if !(excess+w > 0) {
			return false
		}
		d.inverses[i] = 1 / (excess + w)
		behind = float64(w*excess) * d.inverses[i]
	}
	return true
}

func (d *line) solve(l *level) {
	x, r, e, half := l.faces[alongRow].row(d.j, 1), l.r.from(d.j, 1), l.e.from(d.j, 1), l.half()
	last, carried := len(d.inverses)-2, 0.0
	for i := 1; i <= last; i++ {
		p := i&1*half + i>>1
		d.rights[i] = float64(r[p]) + carried
		carried = float64(float64(float64(x[p])*d.inverses[i]) * d.rights[i])
	}
	for i, solution := last, 0.0; i > 0; i-- {
		p := i&1*half + i>>1
		solution = float64(d.inverses[i]*d.rights[i]) + float64(float64(float64(x[p])*d.inverses[i])*solution)
		e[p] = float32(solution)
	}
}
