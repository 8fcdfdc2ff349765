package signs

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/arith/quotient"
	"github.com/pincer/pincer/kernels/internal/pde/model"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// Uniqueness is what is proved of other solutions.
type Uniqueness struct {
	Between    bool // no second one lies between the bounds
	Everywhere bool // there is no second bounded one at all
}

// Unique is called on all ranks.
//
// First, every solution between the bounds must stay within the Range. Then it also solves the problem with the Clamp.
//
// The difference z of two solutions solves a linear equation, with difference quotients of f and g for its
// coefficients. If k has no u, the maximum principle gives z = 0 in two cases: where f never falls in u and g never
// rises, and something fixes the level; or where that equation has a positive, strict supersolution.
//
// With k(u) and no velocity, the first case holds too. Test the equation for z with min(max(z, 0), ε)/ε. The terms in
// f and g have the right sign, and since k is Lipschitz the rest bounds the test function's gradient by that of a
// solution where 0 < z < ε. This tends to 0 with ε if the solutions have finite energy. So z > 0 holds everywhere or
// nowhere, and what fixes the level rules out the first. If k has only u, ∫k du takes the place of u at any energy.
func (p *Proof) Unique(c comm.Comm) (u Uniqueness, err error) {
	if !p.clampHidesNothing() {
		return u, nil
	}
	l := p.cover.Layout
	monotone := p.isMonotone(p.slopesBetween)
	if slices.ContainsFunc(l.Patches, func(inside *patch.Patch) bool { return inside.K.Has(grid.U) }) {
		u.Between = monotone && isAtRest(l) && (hasOneLaw(l) || hasFiniteEnergy(l))
		return u, nil
	}
	u.Between = monotone
	if !monotone {
		u.Between, err = p.hasStrictSupersolution(c)
	}
	isLinear := !slices.ContainsFunc(reactions(l), isNonlinear)
	u.Everywhere = u.Between && (isLinear || p.isMonotone(p.slopesAnywhere))
	return u, err
}

func isNonlinear(reaction *expr.Node) bool {
	return reaction != nil && expr.Derivative(reaction, grid.U).Has(grid.U)
}

// reactions returns f or −g for each piece, and nil for a piece that has neither.
func reactions(l *patch.Layout) (all []*expr.Node) {
	for _, inside := range l.Patches {
		all = append(all, inside.F)
	}
	for _, f := range l.Faces {
		if f.Inflow == nil {
			all = append(all, nil)
		} else {
			all = append(all, expr.Neg(f.Inflow))
		}
	}
	return all
}

// isMonotone reports whether no reaction falls, and either one rises strictly on some box or there is a Dirichlet side.
func (p *Proof) isMonotone(slopes func(piece int, n *expr.Node) []interval.Interval) bool {
	fixed := p.cover.Layout.HasDirichlet()
	for piece, n := range reactions(p.cover.Layout) {
		if n == nil || !n.Has(grid.U) {
			continue
		}
		for _, slope := range slopes(piece, n) {
			if !(slope.Lo >= 0) || slope.IsEmpty() {
				return false
			}
			fixed = fixed || slope.Lo > 0
		}
	}
	return fixed
}

// slopesBetween encloses the difference quotients on each box, also where they are unbounded, as those of √u are.
func (p *Proof) slopesBetween(piece int, n *expr.Node) []interval.Interval {
	boxes := slices.Clone(p.boxes[piece])
	for i := range boxes {
		boxes[i][grid.U] = boxes[i][grid.U].Intersect(p.certificate.Range)
	}
	// The derivative bounds the quotients only where the formula itself is defined.
	slopes := model.Plainly(expr.Add(expr.Derivative(n, grid.U), expr.Mul(expr.Int(0), n)), boxes)
	steep := quotient.New(n, grid.U, grid.M)
	for i, slope := range slopes {
		if !(slope.Lo >= 0) {
			slopes[i] = quotients(steep, boxes[i])
		}
		if !(slopes[i].Lo >= 0) {
			break // one is enough to deny it
		}
	}
	return slopes
}

// slopesAnywhere encloses them for all u, on the whole piece at once.
func (p *Proof) slopesAnywhere(piece int, n *expr.Node) []interval.Interval {
	boxes := p.boxes[piece]
	whole := boxes[0]
	for axis := range p.cover.Layout.Dim {
		whole[axis] = whole[axis].Hull(boxes[len(boxes)-1][axis])
	}
	whole[grid.U] = interval.Entire()
	return []interval.Interval{quotients(quotient.New(n, grid.U, grid.M), whole)}
}

func quotients(f *quotient.Formula, b model.Box) interval.Interval {
	e := f.Over(b[grid.U], func(part *expr.Node) (interval.Interval, bool) { return expr.Enclose(part, b) })
	if !e.Connected {
		return interval.Entire()
	}
	return e.Slope
}

func isAtRest(l *patch.Layout) bool {
	moves := func(component *expr.Node) bool { return !component.Is(0) }
	return !slices.ContainsFunc(l.Patches, func(p *patch.Patch) bool { return slices.ContainsFunc(p.Velocity, moves) })
}

// hasOneLaw reports whether k is a function of u alone.
func hasOneLaw(l *patch.Layout) bool { return l.Problem.K.Uses == expr.SetOf(grid.U) }

// hasFiniteEnergy reports whether the Dirichlet values plainly have no jump: they are constants, and those
// that differ are on parallel planes.
func hasFiniteEnergy(l *patch.Layout) bool {
	for _, f := range l.Faces {
		for _, g := range l.Faces {
			if f.Value == nil || g.Value == nil {
				continue
			}
			apart := f.Axis == g.Axis && f.Patch.Segment[f.Axis]+f.End != g.Patch.Segment[g.Axis]+g.End
			if !f.Value.IsConst() || !apart && !expr.Same(f.Value, g.Value) {
				return false
			}
		}
	}
	return true
}

// Spread returns the fields w = (U − L)/2 and s = (U + L)/2, as 0 and 1.
func (p *Proof) Spread() []spline.Field {
	lower, upper := p.certificate.Lower, p.certificate.Upper
	// The heads come first, so that they cancel before a small tail is added.
	w := spline.Field{
		{Weight: 0.5, Coefficients: upper.Head}, {Weight: -0.5, Coefficients: lower.Head},
		{Weight: 0.5, Coefficients: upper.Tail}, {Weight: -0.5, Coefficients: lower.Tail},
	}
	if slices.Equal(lower.Head, upper.Head) {
		w = w[2:]
	}
	return []spline.Field{w, append(upper.Times(0.5), lower.Times(0.5)...)}
}

// Deviation returns θ·w in the fields of Spread, with a parameter θ of its own from −1 to 1.
func Deviation() *expr.Node {
	return expr.Mul(expr.Constant(interval.Interval{Lo: -1, Hi: 1}), model.Value(0))
}

// Between returns s + θ·w likewise, which stands for any number from L to U.
func Between() *expr.Node { return expr.Add(model.Value(1), Deviation()) }

// hasStrictSupersolution tests w = (U − L)/2 in the linearised problem, with ∂f/∂u and ∂g/∂u anywhere between L and U.
func (p *Proof) hasStrictSupersolution(c comm.Comm) (bool, error) {
	l, fields := p.cover.Layout, p.Spread()
	failed := !(leastGap(l, p.certificate) > 0)
	for piece, reaction := range reactions(l) {
		n := expr.Int(0)
		if isNonlinear(reaction) { // a linear one keeps its slope, so that the test speaks for all u
			reaction = Clamped(reaction, p.certificate.Clamp)
		}
		if reaction != nil && reaction.Has(grid.U) {
			n = expr.Mul(WithU(expr.Derivative(reaction, grid.U), Between()), model.Value(0))
		}
		strict := piece < len(l.Patches)
		if strict {
			n = Interior(l, l.Patches[piece], l.Patches[piece].K, n)
		} else if f := l.Faces[piece-len(l.Patches)]; f.Value != nil {
			continue // there w > 0 is all that is needed
		} else {
			n = expr.Add(n, Conormal(f.Patch.K, 0, f.Axis, f.End))
			if f.Beyond != nil {
				n = expr.Add(n, Conormal(f.Beyond.K, model.Beyond, f.Axis, 0))
			}
		}
		model.Compile(n).Enclose(Region(c, p.cover, piece), fields, model.Lower, func(_ int, e model.Enclosure) {
			failed = failed || !(e.Range.Lo > 0 || e.Range.Lo == 0 && !strict)
		})
	}
	failed, err := comm.Any(c, failed)
	return !failed && err == nil, err
}
