package reprove

import (
	"math"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/interval"
)

// A sketch is a problem as text. Formulas may use p, which ranges from 1 to 1.25.
type sketch struct {
	domain   []string // "from, to" for each axis
	geometry grid.Geometry
	f, k     string
	velocity string // "a; b", along x, y and so on
	sides    string // likewise on xmin, xmax: a value, or "flux " and an inflow; the last serves for the rest
	inside   string // with the value 0 outside
}

var testScope = expr.Scope{
	"x": expr.Variable(grid.X), "y": expr.Variable(grid.Y), "z": expr.Variable(grid.Z), "u": expr.Variable(grid.U),
	"p": expr.Constant(interval.Interval{Lo: 1, Hi: 1.25}),
}

func parse(t testing.TB, text string) *expr.Node {
	n, err := expr.Parse(text, testScope)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func (s sketch) problem(t testing.TB, points int) *grid.Problem {
	p := &grid.Problem{Geometry: s.geometry, F: parse(t, s.f), K: expr.Int(1), Ranged: true}
	if s.k != "" {
		p.K = parse(t, s.k)
	}
	sides := strings.Split(s.sides, "; ")
	for axis, ends := range s.domain {
		from, to, _ := strings.Cut(ends, ", ")
		a := grid.Axis{Points: points, From: parse(t, from), To: parse(t, to)}
		for end := range a.Sides {
			text := sides[min(2*axis+end, len(sides)-1)]
			a.Sides[end].Key = "boundary." + fluxNames[2*axis+end]
			if inflow, ok := strings.CutPrefix(text, "flux "); ok {
				a.Sides[end].Inflow = parse(t, inflow)
			} else {
				a.Sides[end].Value = parse(t, text)
			}
		}
		p.Axes = append(p.Axes, a)
	}
	if s.velocity != "" {
		for component := range strings.SplitSeq(s.velocity, "; ") {
			p.Velocity = append(p.Velocity, parse(t, component))
		}
	}
	if s.inside != "" {
		p.Inside = parse(t, "if("+s.inside+", 1, 0)")
		p.Outside = grid.Side{Value: expr.Int(0), Key: "boundary.outside"}
	}
	return p
}

var (
	line     = []string{"0, 1"}
	square   = []string{"0, 1", "0, 1"}
	cube     = []string{"0, 1", "0, 1", "0, 1"}
	anything = [2]float64{math.Inf(-1), math.Inf(1)}
)

// noClaims returns ones that say nothing.
func noClaims(p *grid.Problem) *Claims {
	points := 1
	for _, a := range p.Axes {
		points *= a.Points + 2
	}
	c := &Claims{Minimum: anything, Maximum: anything, Mean: anything}
	for range points {
		c.Lower, c.Upper = append(c.Lower, anything[0]), append(c.Upper, anything[1])
	}
	return c
}

// expect fails the test unless the failure has the words, or is nil if there are none.
func expect(t *testing.T, failure *Failure, words string) {
	t.Helper()
	switch {
	case failure == nil && words != "":
		t.Errorf("accepted, instead of %q", words)
	case failure != nil && (words == "" || !strings.Contains(failure.Message, words)):
		t.Errorf("refused with %q at %v, instead of %q", failure.Message, failure.Index, words)
	}
}
