package patch

import (
	"fmt"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

// The limits of a layout. Each segment takes at least a polynomial's worth of coefficients.
const (
	MaxSegments = 64 // along an axis
	MaxPatches  = 512
)

// Shape is the Side of a face of grid.inside. Sides 0 to 5 are xmin, xmax, ymin and so on.
const Shape = 6

// A Layout is a problem's domain, cut into patches.
type Layout struct {
	Problem *grid.Problem
	Dim     int
	// Breaks ascend along each axis, and include its two ends. Segment i lies between breaks i and i + 1.
	Breaks  [][]*expr.Node
	Patches []*Patch // those inside the domain
	Faces   []*Face  // all of theirs, but for those on the axis of a cylinder or the centre of a sphere

	roots map[*expr.Node]crossing
}

// A Patch is a box with a segment along each axis. Its formulas equal the problem's in the open box.
type Patch struct {
	Segment    [3]int
	F, K       *expr.Node
	Velocity   []*expr.Node // one for each axis
	Integrands []*expr.Node
}

// A Face is the lower (End 0) or upper (End 1) side of a patch along an axis. It has one of Beyond, Value
// and Inflow. The formulas do not use the coordinate of that axis.
type Face struct {
	Patch     *Patch
	Axis, End int
	Beyond    *Patch     // the patch on the other side of an interface, which is listed once, with End 1
	Value     *expr.Node // of u, on a Dirichlet side
	Inflow    *expr.Node // k·∂u/∂n, on a Neumann or Robin side
	Side      int        // unless it is an interface
	Key       string     // of the job's condition there
}

// Cut returns the layout of a problem without fields, with the breaks of some integrands too.
// Its error is a *grid.Fault.
func Cut(p *grid.Problem, integrands []*expr.Node) (*Layout, error) {
	l := &Layout{Problem: p, Dim: len(p.Axes), roots: map[*expr.Node]crossing{}}
	for _, a := range p.Axes {
		l.Breaks = append(l.Breaks, []*expr.Node{a.From, a.To})
	}
	// Deciding one operation can make another linear, as in abs(x − 1) < 2. So repeat until nothing is new.
	for {
		b := builder{Layout: l, integrands: integrands}
		err := b.build()
		if !l.insert(b.found) {
			return l, err
		}
		if err := l.checkSize(); err != nil {
			return nil, err
		}
	}
}

func (l *Layout) checkSize() error {
	patches := 1
	for axis := range l.Dim {
		patches *= l.Segments(axis)
		if l.Segments(axis) > MaxSegments || patches > MaxPatches {
			return &grid.Fault{Key: "solver.prove", Message: fmt.Sprintf("the conditions in the formulas cut the domain into "+
				"more than %d layers or %d boxes, which is the limit", MaxSegments, MaxPatches)}
		}
	}
	return nil
}

// Segments returns how many an axis has. An absent axis has one.
func (l *Layout) Segments(axis int) int {
	if axis >= l.Dim {
		return 1
	}
	return len(l.Breaks[axis]) - 1
}

// Length returns that of a segment.
func (l *Layout) Length(axis, segment int) *expr.Node {
	return expr.Sub(l.Breaks[axis][segment+1], l.Breaks[axis][segment])
}

// TouchesAxis reports whether x is a radius that is 0 on a side of the patch.
func (l *Layout) TouchesAxis(p *Patch) bool {
	return l.Problem.Geometry != grid.Cartesian && l.Breaks[0][p.Segment[0]].Is(0)
}

// HasDirichlet reports whether u has a given value on some face. Then it has on each connected part of
// the domain, since a part that is not the whole box has a face on the Shape.
func (l *Layout) HasDirichlet() bool {
	for _, f := range l.Faces {
		if f.Value != nil {
			return true
		}
	}
	return false
}

// A builder makes the patches and faces for the present breaks, and notes the breaks that are missing.
type builder struct {
	*Layout
	integrands []*expr.Node
	found      []crossing
	notBoxes   bool // grid.inside was not decided somewhere
}

func (b *builder) build() error {
	b.Patches, b.Faces = nil, nil
	at := map[[3]int]*Patch{}
	for index := range b.Segments(0) * b.Segments(1) * b.Segments(2) {
		segment := [3]int{index % b.Segments(0), index / b.Segments(0) % b.Segments(1), index / b.Segments(0) / b.Segments(1)}
		if b.isInside(b.Problem.Inside, segment) {
			at[segment] = b.patch(segment)
			b.Patches = append(b.Patches, at[segment])
		}
	}
	for _, p := range b.Patches {
		for side := range 2 * b.Dim {
			if f := b.face(p, side/2, side%2, at); f != nil {
				b.Faces = append(b.Faces, f)
			}
		}
	}
	switch {
	case b.notBoxes:
		return &grid.Fault{Key: "grid.inside", Message: "the shape is not plainly made of boxes, " +
			"by conditions such as x < 0.5 or y > 0.25"}
	case len(b.Patches) == 0:
		return &grid.Fault{Key: "grid.inside", Message: "no part of the domain is inside"}
	}
	return nil
}

func (b *builder) isInside(truth *expr.Node, segment [3]int) bool {
	if truth == nil {
		return true
	}
	truth = b.resolve(truth, segment)
	b.notBoxes = b.notBoxes || !truth.Is(0) && !truth.Is(1)
	return !truth.Is(0)
}

func (b *builder) patch(segment [3]int) *Patch {
	p := &Patch{Segment: segment, K: b.resolve(b.Problem.K, segment), F: b.resolve(b.Problem.F, segment)}
	for axis := range b.Dim {
		component := expr.Int(0)
		if b.Problem.Velocity != nil {
			component = b.resolve(b.Problem.Velocity[axis], segment)
		}
		p.Velocity = append(p.Velocity, component)
	}
	for _, integrand := range b.integrands {
		p.Integrands = append(p.Integrands, b.resolve(integrand, segment))
	}
	return p
}

// face returns nil for one that is not listed.
func (b *builder) face(p *Patch, axis, end int, at map[[3]int]*Patch) *Face {
	if axis == 0 && end == 0 && b.TouchesAxis(p) {
		return nil
	}
	coordinate := grid.X + expr.Var(axis)
	onFace := func(n *expr.Node) *expr.Node { return onPlane(n, coordinate, b.Breaks[axis][p.Segment[axis]+end]) }
	next := p.Segment
	next[axis] += 2*end - 1
	f := &Face{Patch: p, Axis: axis, End: end, Side: Shape}
	condition := b.Problem.Outside
	switch {
	case !b.isInside(onFace(b.Problem.Inside), p.Segment): // also a slit, with patches on both sides
	case next[axis] < 0 || next[axis] == b.Segments(axis):
		f.Side = 2*axis + end
		condition = b.Problem.Axes[axis].Sides[end]
	case at[next] == nil: // the face itself is inside, so its value is the limit of those beyond it
		condition.Value = withOpenTies(b.resolve(condition.Value, next), coordinate)
	case end == 0:
		return nil
	default:
		f.Beyond = at[next]
		f.Key = "equation.k"
		return f
	}
	f.Key = condition.Key
	if condition.Value != nil {
		f.Value = b.resolve(onFace(condition.Value), p.Segment)
	} else {
		f.Inflow = b.resolve(onFace(condition.Inflow), p.Segment)
	}
	return f
}
