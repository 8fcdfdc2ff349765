package enclose

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/tomldoc"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
)

func (r reader) readBoundary(s spec.Section, hasShape bool, p *grid.Problem) {
	all := s.Get("all")
	p.Outside = r.readSide(all)
	if hasShape && (!all.Present() || all.Kind == tomldoc.Table) {
		s.FailAt("all", "must be a value such as all = 0, since the points outside grid.inside take it")
	}
	var missing []string
	for i, key := range sideNames {
		side, e := p.Outside, s.Get(key)
		if e.Present() {
			side = r.readSide(e)
		}
		switch axis := i / 2; {
		case i == 0 && hasAxis(p):
			if e.Present() && (side.Inflow == nil || !side.Inflow.Is(0)) {
				r.Fail(e, "x = 0 is the axis or the centre, where no condition is needed; remove this")
			}
			p.Axes[0].Sides[0] = grid.Side{Inflow: expr.Int(0), Key: axisKey}
		case axis < len(p.Axes):
			p.Axes[axis].Sides[i%2] = side
			if !e.Present() && !all.Present() {
				missing = append(missing, key)
			}
		case e.Present() && len(p.Axes) > 0:
			r.Fail(e, "the grid has no %s axis; remove this, or add a %s to %s", axisNames[axis], r.axisItem(), r.axesKey)
		}
	}
	if missing != nil && !hasShape {
		r.Fail(s.Entry, "says nothing of %v; add a line such as all = 0 under [boundary]", missing)
	}
}

// axisKey stands for the side on the axis, which has no formula in the job.
const axisKey = "grid.geometry"

// hasAxis reports whether x is a radius that starts at 0.
func hasAxis(p *grid.Problem) bool {
	return p.Geometry != grid.Cartesian && len(p.Axes) > 0 && p.Axes[0].From.Is(0)
}

// readSide reads a Dirichlet value, a Neumann flux or a Robin transfer.
func (r reader) readSide(e spec.Entry) grid.Side {
	const allowed = spec.PlaceName | spec.RangeName
	if r.isPeriodic(e) {
		r.Fail(e, "periodic sides are not offered; if the solution is symmetric about this side, use { flux = 0 }")
		return grid.Side{Key: e.Path}
	}
	if !e.Present() || e.Kind != tomldoc.Table {
		return grid.Side{Value: r.Formula(e, allowed), Key: e.Path}
	}
	s, side := r.Section(e, "flux", "transfer", "ambient"), grid.Side{Key: e.Path}
	switch {
	case s.Has("flux") == s.Has("transfer"), s.Has("flux") && s.Has("ambient"):
		r.Fail(e, "expected either { flux = 0 } or { transfer = 2, ambient = 0 }")
	case s.Has("flux"):
		side.Inflow = r.Formula(s.Get("flux"), allowed|spec.UnknownName)
	default:
		// k·du/dn = transfer·(ambient − u)
		transfer := r.Formula(s.Get("transfer"), allowed|spec.UnknownName)
		ambient := r.Formula(s.Need("ambient", "ambient = 0"), allowed)
		side.Inflow = transfer
		if transfer != nil && ambient != nil && !transfer.Is(0) {
			side.Inflow = expr.Mul(transfer, expr.Sub(ambient, expr.Variable(grid.U)))
		}
	}
	return side
}

// isPeriodic reports whether a side asks to be, unless that is the name of a parameter or a field.
func (r reader) isPeriodic(e spec.Entry) bool {
	if !e.Present() {
		return false
	}
	isWord := func(text string) bool { return spec.Plain(text) == "periodic" }
	if e.Kind == tomldoc.Table {
		return e.Find(isWord) != nil
	}
	return isWord(e.Text) && !slices.ContainsFunc(r.Names(), func(n spec.Name) bool { return n.Text == e.Text })
}
