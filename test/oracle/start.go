package oracle

import (
	"fmt"
	"math"
	"math/big"
	"slices"
)

// A Start is a box to search.
type Start struct {
	Text         string       // the value of solver.start
	Lower, Upper []*big.Float // by offset, at the unknowns, in the Problem's units
}

// RandomStart draws a box around u. Each end is a formula that is fitted to touch u,
// and then moved out or in by anything from a rounding error to a few units. At points
// that are no unknowns, the ends often cross or are undefined.
func (j *Job) RandomStart(u []*big.Float) Start {
	unknowns := j.Unknowns()
	lowerText, lower := j.drawEnd(u, unknowns, -1)
	upperText, upper := j.drawEnd(u, unknowns, 1)
	if j.root != nil && j.r.IntN(3) > 0 { // the edge of f's domain
		lowerText, lower = "0", slices.Repeat([]*big.Float{Of(0)}, len(u))
	}
	return Start{fmt.Sprintf("[%q, %q]", lowerText, upperText), lower, upper}
}

// drawEnd returns height·profile + offset, below u for outward = −1 and above it for 1.
func (j *Job) drawEnd(u []*big.Float, unknowns []int, outward float64) (text string, end []*big.Float) {
	profile, height := j.drawProfile(unknowns), Of(outward*pick(j.r, 0, 0.25, 2, 40))
	end = make([]*big.Float, len(u))
	var reach []*big.Float
	for _, at := range unknowns {
		end[at] = Mul(height, profile.at(j.Place(at)))
		reach = append(reach, Mul(Of(outward), Sub(u[at], end[at])))
	}
	gap := pick(j.r, 4*j.r.Float64(), 0.1*j.r.Float64(), math.Pow(10, -18*j.r.Float64()))
	if j.r.IntN(5) == 0 {
		gap = -gap / 4
	}
	offset := Mul(Of(outward), Add(slices.MaxFunc(reach, (*big.Float).Cmp), Of(gap))).Text('e', 24)
	for _, at := range unknowns {
		end[at] = Add(end[at], Decimal(offset))
	}
	if j.r.IntN(8) == 0 { // a zero that intervals enclose poorly, behind a comparison that they may not decide
		x := j.coordinate().text
		offset += fmt.Sprintf(" + if(sin(pi*%[1]s) < 1, 0, 0) + 1e17*%[1]s*%[2]s/3 - 1e17*%[2]s*%[1]s/3",
			x, j.coordinate().text)
	}
	if height.Sign() == 0 {
		return j.times("S", offset), end
	}
	return j.times("S", fmt.Sprintf("%v*%s + (%s)", height, profile.text, offset)), end
}

// drawProfile draws a formula of the place that is defined at the unknowns.
func (j *Job) drawProfile(unknowns []int) piece {
	axis := j.r.IntN(len(j.Axes))
	x, from, to := j.along(axis), j.Axes[axis].From, j.Axes[axis].To
	bump := piece{fmt.Sprintf("((%s - (%s))*(%s - %[1]s))", x.text, from.Text('f', 1), to.Text('f', 1)),
		func(p Place) *big.Float {
			return Mul(Sub(x.at(p), from), Sub(to, x.at(p)))
		}}
	if j.level != nil && j.r.IntN(2) == 0 {
		bump = *j.level
	}
	vanishes := slices.ContainsFunc(unknowns, func(at int) bool { return !Below(Of(0), bump.at(j.Place(at))) })
	switch choice := j.r.IntN(6); {
	case choice == 0:
		return j.positive()
	case choice == 1 && !vanishes:
		return piece{"log" + bump.text, func(p Place) *big.Float { return Log(bump.at(p)) }}
	case choice == 2:
		return piece{fmt.Sprintf("if(%s < 0.5, 1, -1)", x.text), func(p Place) *big.Float {
			if Below(x.at(p), Of(0.5)) {
				return Of(1)
			}
			return Of(-1)
		}}
	}
	return bump
}
