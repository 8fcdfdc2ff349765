package signs

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// A Proof says that a solution lies between a certificate's splines and within its Range. Only Prove makes one.
type Proof struct {
	cover       *spline.Cover
	certificate *spline.Certificate
	boxes       [][]model.Box // by piece: each box's coordinates, and u from the least L to the greatest U
}

// Certificate returns the proved one, which must not be changed.
func (p *Proof) Certificate() *spline.Certificate { return p.certificate }

// Cover returns that of its mesh.
func (p *Proof) Cover() *spline.Cover { return p.cover }

// Boxes returns those of a piece, with u from the least L to the greatest U.
func (p *Proof) Boxes(piece int) []model.Box { return p.boxes[piece] }

// A Failure says why a certificate proves nothing: either some signs fall short, or a hypothesis fails.
type Failure struct {
	Shortfall  Shortfall
	Hypothesis string
}

// Crossed is the Hypothesis of a Failure to prove L ≤ U.
const Crossed = "the lower bound is not below the upper one"

// Prove tests rank 0's certificate. All ranks get the same Proof, or nil and the same Failure.
// An end of the Range that is not proved, and that the Clamp does not need, is left out of the proof.
func (p *Prover) Prove(c *spline.Certificate) (*Proof, Failure, error) {
	c, err := p.take(c)
	if err != nil {
		return nil, Failure{}, err
	}
	shortfall, err := p.shortfall(c)
	if err != nil || !shortfall.IsNone() {
		return nil, Failure{Shortfall: shortfall}, err
	}
	if leastGap(p.layout, c) < 0 {
		return nil, Failure{Hypothesis: Crossed}, nil
	}
	proof := &Proof{cover: p.cover, certificate: c}
	if err := proof.survey(p.comm); err != nil {
		return nil, Failure{}, err
	}
	// Every rank has the same boxes, and these tests cost little, so each makes them all.
	failed := proof.testHypotheses()
	if failed == "" {
		failed = proof.confine()
	}
	if failed != "" {
		return nil, Failure{Hypothesis: failed}, nil
	}
	return proof, Failure{}, nil
}

// leastGap returns a lower bound on U − L. B-splines are not negative and add up to 1, so the least coefficient is one.
func leastGap(l *patch.Layout, c *spline.Certificate) float64 {
	least := interval.Entire().Hi
	for _, p := range l.Patches {
		c.Mesh.Coefficients(p.Segment, func(i int) {
			heads := interval.AddDown(c.Upper.Head[i], -c.Lower.Head[i])
			tails := interval.AddDown(c.Upper.Tail[i], -c.Lower.Tail[i])
			least = min(least, interval.AddDown(heads, tails))
		})
	}
	return least
}

// survey finds the boxes.
func (p *Proof) survey(c comm.Comm) error {
	value := model.Compile(model.Value(0))
	ends, err := eachBox(c, p.cover, 2, func(_ int, r spline.Region, ends []float64) {
		value.Enclose(r, []spline.Field{p.certificate.Lower.Times(1)}, model.Lower, func(box int, e model.Enclosure) {
			ends[2*box] = -e.Range.Lo
		})
		value.Enclose(r, []spline.Field{p.certificate.Upper.Times(1)}, model.Upper, func(box int, e model.Enclosure) {
			ends[2*box+1] = e.Range.Hi
		})
	})
	for piece := range ends {
		boxes := Places(Region(c, p.cover, piece))
		for i := range boxes {
			boxes[i][grid.U] = interval.Interval{Lo: -ends[piece][2*i], Hi: ends[piece][2*i+1]}
		}
		p.boxes = append(p.boxes, boxes)
	}
	return err
}

// Places returns the coordinates of all of a region's boxes.
func Places(r spline.Region) []model.Box {
	var extents [3][]interval.Interval
	for axis, s := range r.Strips {
		for window := range s.Windows {
			extents[axis] = append(extents[axis], s.Extent(window))
		}
	}
	boxes := make([]model.Box, r.Len())
	for i := range boxes {
		windows := r.Windows(i)
		for axis := range r.Strips {
			boxes[i][axis] = extents[axis][windows[axis]]
		}
	}
	return boxes
}

// A hypothesis is that a formula passes a test on each box of a piece.
type hypothesis struct {
	piece   int
	formula *expr.Node
	holds   func(interval.Interval) bool
	denial  string
}

func isPositive(x interval.Interval) bool { return x.IsBounded() && x.Lo > 0 }

// testHypotheses returns the denial of the first of the theorem's that is not proved, or "".
func (p *Proof) testHypotheses() string {
	const discontinuous = "%s is not proved defined, bounded and continuous in u"
	l, clamp, bounded := p.cover.Layout, p.certificate.Clamp, interval.Interval.IsBounded
	continuous := func(n *expr.Node) *expr.Node { return Clamped(expr.Strict(n, expr.SetOf(grid.U)), clamp) }
	var all []hypothesis
	for piece, inside := range l.Patches {
		k := Clamped(inside.K, clamp)
		all = append(all, hypothesis{piece, k, isPositive, "equation.k is not proved positive"},
			hypothesis{piece, continuous(inside.F), bounded, fmt.Sprintf(discontinuous, "equation.f")})
		for v := grid.X; v <= grid.U; v++ {
			slope := expr.Derivative(k, v)
			all = append(all, hypothesis{piece, slope, bounded, "equation.k is not proved to have a bounded slope"})
		}
		for _, component := range inside.Velocity {
			all = append(all, hypothesis{piece, component, bounded, "equation.velocity is not proved bounded"})
		}
	}
	for i, f := range l.Faces {
		if f.Inflow != nil {
			all = append(all, hypothesis{len(l.Patches) + i, continuous(f.Inflow), bounded, fmt.Sprintf(discontinuous, f.Key)})
		}
	}
	for _, h := range all {
		if h.formula.IsConst() && h.holds(h.formula.Value) {
			continue
		}
		for i, value := range model.Plainly(h.formula, p.boxes[h.piece]) {
			if box := p.boxes[h.piece][i]; !h.holds(value) || !box[grid.U].IsBounded() {
				return fmt.Sprintf("%s near %s, for u in %s", h.denial, Describe(box, l.Dim), box[grid.U].Text(3))
			}
		}
	}
	return ""
}

// Describe names the middle of a box.
func Describe(b model.Box, dim int) string {
	var parts []string
	for axis := range dim {
		parts = append(parts, fmt.Sprintf("%c = %.4g", 'x'+axis, b[axis].Mid()))
	}
	return strings.Join(parts, ", ")
}
