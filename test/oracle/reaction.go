package oracle

import (
	"fmt"
	"math/big"
	"slices"
)

// mostListed is the most unknowns of a job that may have several solutions.
const mostListed = 4

// A reaction is a formula in u, which its text calls U.
type reaction struct {
	text string
	at   func(u *big.Float) *big.Float
}

var rising = []reaction{
	{"U", func(u *big.Float) *big.Float { return u }},
	{"(U + U^3)", func(u *big.Float) *big.Float { return Add(u, PowInt(u, 3)) }},
	{"exp(U)", Exp},
	{"(1e4*U)", func(u *big.Float) *big.Float { return Mul(Of(1e4), u) }},
	{"(U + atan(U))", func(u *big.Float) *big.Float { return Add(u, Atan(u)) }},
	{"(U*(1 + U^2)^0.3)", func(u *big.Float) *big.Float { return Mul(u, Pow(Add(Of(1), Mul(u, u)), Decimal("0.3"))) }},
	{"sinh(2*U)", func(u *big.Float) *big.Float { return Sinh(Add(u, u)) }},
	{"(U + tanh(U))", func(u *big.Float) *big.Float { return Add(u, Tanh(u)) }},
	{"(2*U + cos(U))", func(u *big.Float) *big.Float { return Add(Add(u, u), Cos(u)) }},
	{"(U + U*abs(U))", func(u *big.Float) *big.Float { return Add(u, Mul(u, Abs(u))) }},
	{"(2*U + sqrt(1 + U^2))", func(u *big.Float) *big.Float { return Add(Add(u, u), Sqrt(Add(Of(1), Mul(u, u)))) }},
}

var folded = []reaction{
	{"(-exp(U))", func(u *big.Float) *big.Float { return Neg(Exp(u)) }},
	{"(U^3 - 4*U)", func(u *big.Float) *big.Float { return Sub(PowInt(u, 3), Mul(Of(4), u)) }},
	{"(-U^2)", func(u *big.Float) *big.Float { return Neg(Mul(u, u)) }},
	{"(U - 9*U/(1 + U^2))", func(u *big.Float) *big.Float {
		return Sub(u, Div(Mul(Of(9), u), Add(Of(1), Mul(u, u))))
	}},
}

// drawSource sets F = rate·reaction(u) − load, and returns its text.
func (j *Job) drawSource() string {
	var g reaction
	var load piece
	react := func(_ Place, u *big.Float) *big.Float { return g.at(u) }
	switch j.with.Reaction {
	case Rising:
		g = pick(j.r, rising...)
		if j.sometimes(4) {
			g, j.Traits[SeamlessIf] = pick(j.r, seamless...), true
		}
	case Root:
		g, load = j.drawRoot()
	case Piecewise:
		g.text = j.drawSegments()
		j.linear = true
		react = func(p Place, u *big.Float) *big.Float { return j.chosen[j.Offset(p.Index)].at(u) }
	case Folded:
		form, strength := pick(j.r, folded...), pick(j.r, "0.3", "1", "3", "10")
		g = reaction{strength + "*" + form.text, func(u *big.Float) *big.Float { return Mul(Decimal(strength), form.at(u)) }}
	}
	if load.at == nil {
		load = j.positive()
	}
	j.F = func(p Place, u *big.Float) *big.Float { return Sub(Mul(j.Rate(p), react(p, u)), load.at(p)) }
	text := j.times("S", j.inU(g.text))
	if g.text == "U" { // which needs no division, and so serves where S is below the doubles
		text = "u"
	}
	return j.times("K/L^2", fmt.Sprintf("rate * %s - %s", text, j.times("S", load.text)))
}

// A segment is slope·u + shift, for from ≤ u < to. A nil end is infinite.
type segment struct{ from, to, slope, shift *big.Float }

func (s segment) holds(u *big.Float) bool {
	return (s.from == nil || s.from.Cmp(u) <= 0) && (s.to == nil || u.Cmp(s.to) < 0)
}

func (s segment) at(u *big.Float) *big.Float { return Add(Mul(s.slope, u), s.shift) }

// decimal draws a number with so many digits that it ties with no other.
func (j *Job) decimal(from, to float64) (string, *big.Float) {
	text := fmt.Sprintf("%.9f", from+(to-from)*j.r.Float64())
	return "(" + text + ")", Decimal(text)
}

// drawSegments draws three linear pieces. They meet at kinks or jump, and then one may be undefined.
func (j *Job) drawSegments() (text string) {
	steepest := pick(j.r, 4.0, 25, 80)
	firstText, first := j.decimal(-1, 1)
	secondText, second := j.decimal(1, 3)
	var slopeTexts, lineTexts [3]string
	j.segments = []segment{{to: first}, {from: first, to: second}, {from: second}}
	for i := range j.segments {
		var shiftText string
		slopeTexts[i], j.segments[i].slope = j.decimal(-steepest, steepest)
		shiftText, j.segments[i].shift = j.decimal(-steepest, steepest)
		lineTexts[i] = slopeTexts[i] + "*U + " + shiftText
	}
	switch j.r.IntN(4) {
	case 0, 1:
		text = fmt.Sprintf("(%s + (%s - %s)*min(U - %s, 0) + (%s - %[3]s)*max(U - %[6]s, 0))",
			lineTexts[1], slopeTexts[0], slopeTexts[1], firstText, slopeTexts[2], secondText)
		if j.sometimes(2) {
			j.Traits[SeamlessIf] = true
			text = fmt.Sprintf("if(U < %[4]s, %[1]s + (%[2]s - %[3]s)*(U - %[4]s), "+
				"if(U > %[6]s, %[1]s + (%[5]s - %[3]s)*(U - %[6]s), %[1]s))",
				lineTexts[1], slopeTexts[0], slopeTexts[1], firstText, slopeTexts[2], secondText)
		}
		middle := j.segments[1]
		j.segments[0].shift = Sub(middle.at(first), Mul(j.segments[0].slope, first))
		j.segments[2].shift = Sub(middle.at(second), Mul(j.segments[2].slope, second))
	case 2:
		gap := j.r.IntN(len(j.segments))
		lineTexts[gap] += " + 0*sqrt(-1 - U^2)"
		j.segments = slices.Delete(j.segments, gap, gap+1)
		fallthrough
	default:
		text = fmt.Sprintf("if(U < %s, %s, if(U < %s, %s, %s))", firstText,
			lineTexts[0], secondText, lineTexts[1], lineTexts[2])
	}
	return text
}
