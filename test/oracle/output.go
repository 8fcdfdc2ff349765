package oracle

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// IntegralName is that of the integral in Outputs.
const IntegralName = "total"

// Outputs are random points and an integrand for a job.
type Outputs struct {
	Text string // the table [output]

	at        [][]*big.Float
	integrand func(Place, *big.Float) *big.Float
}

// Derived is what follows from a solution, in the units of the Problem.
type Derived struct {
	Mean, Integral *big.Float
	At             []*big.Float
	Fluxes         map[string]*big.Float // nil for a side that has none
	// The text's integral and fluxes are these times the Problem's.
	IntegralUnit, FluxUnit *big.Float
}

// integrands rise, fall, turn or jump, and most have u more than once.
var integrands = slices.Concat(folded, seamless, []reaction{
	rising[0],
	{"(U*(1 - U))", func(u *big.Float) *big.Float { return Mul(u, Sub(Of(1), u)) }},
	{"(U^2/(1 + U^2))", func(u *big.Float) *big.Float { return Div(Mul(u, u), Add(Of(1), Mul(u, u))) }},
	{"if(U < 0.777, U, -2)", func(u *big.Float) *big.Float {
		if u.Cmp(Decimal("0.777")) < 0 {
			return u
		}
		return Of(-2)
	}},
})

// RandomOutputs draws from r alone, and not from the job's own stream.
func (j *Job) RandomOutputs(r *rand.Rand) Outputs {
	const points = 2
	drawn := *j
	drawn.r = r
	var o Outputs
	var texts []string
	for range points {
		var point []*big.Float
		var typed []string
		for _, a := range j.Axes {
			text, x := drawCoordinate(r, a)
			point = append(point, x)
			typed = append(typed, fmt.Sprintf("%q", j.times("L", text)))
		}
		o.at = append(o.at, point)
		texts = append(texts, "["+strings.Join(typed, ", ")+"]")
	}
	g, weight := pick(r, integrands...), drawn.positive()
	text := weight.text + "*" + j.inU(g.text)
	o.integrand = func(p Place, u *big.Float) *big.Float { return Mul(weight.at(p), g.at(u)) }
	if r.IntN(3) == 0 {
		text += " - rate"
		o.integrand = func(p Place, u *big.Float) *big.Float { return Sub(Mul(weight.at(p), g.at(u)), j.Rate(p)) }
	}
	o.Text = fmt.Sprintf("[output]\nat = [%s]\nintegrals = { %s = %q }\n", strings.Join(texts, ", "), IntegralName, text)
	return o
}

// drawCoordinate returns one that is on a grid point, rational or irrational.
func drawCoordinate(r *rand.Rand, a Axis) (text string, x *big.Float) {
	parts := pick(r, a.Points+1, 1000)
	part := r.IntN(parts + 1)
	text, way := fmt.Sprintf("%d/%d", part, parts), Div(Of(float64(part)), Of(float64(parts)))
	if r.IntN(4) == 0 {
		text, way = text+"*pi/4", Mul(way, Div(Pi(), Of(4)))
	}
	text = fmt.Sprintf("%v + (%v - %[1]v)*%[3]s", Float(a.From), Float(a.To), text) // the ends are short decimals
	return text, Add(a.From, Mul(Sub(a.To, a.From), way))
}

// Derive works out the outputs of a solution for the present Rate.
func (j *Job) Derive(o Outputs, u []*big.Float) Derived {
	d := Derived{Mean: j.mean(u), Integral: j.integrate(u, o.integrand)[0], Fluxes: j.fluxes(u, j.source)}
	for _, x := range o.at {
		d.At = append(d.At, j.interpolate(u, x))
	}
	d.IntegralUnit = PowInt(j.lengthUnit, len(j.Axes)+int(j.Geometry))
	d.FluxUnit = Mul(d.IntegralUnit, Div(Mul(j.kUnit, j.Unit), PowInt(j.lengthUnit, 2)))
	return d
}

// source returns F on the segment that holds u, or nil where the text's f is not defined.
func (j *Job) source(p Place, u *big.Float) *big.Float {
	if j.with.Reaction == Piecewise {
		i := slices.IndexFunc(j.segments, func(s segment) bool { return s.holds(u) })
		if i < 0 {
			return nil
		}
		j.chosen[j.Offset(p.Index)] = j.segments[i]
	}
	return j.F(p, u)
}
