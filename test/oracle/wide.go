package oracle

import (
	"fmt"
	"math"
	"math/big"
	"strings"
)

// The traits that a job with Features.Wide may have.
const (
	SlowFlow    = "a velocity"
	FastFlow    = "a cell Péclet number above 10"
	KOfU        = "k(u)"
	FluxOfU     = "a flux in u"
	TransferOfU = "a transfer in u"
	Cylinder    = "a cylinder with its axis"
	Tube        = "a cylinder without its axis"
	Ball        = "a sphere with its centre"
	Shell       = "a sphere without its centre"
	SeamlessIf  = "a continuous if"
)

// sometimes reports true for one in n wide jobs. For others it draws no number.
func (j *Job) sometimes(n int) bool { return j.with.Wide && j.r.IntN(n) == 0 }

// inU returns the text of a formula in U, in the job's units.
func (j *Job) inU(text string) string { return strings.ReplaceAll(text, "U", j.over("S", "u")) }

// drawGeometry may make x a radius, which leaves fewer axes. It returns the line that says so.
func (j *Job) drawGeometry() string {
	if !j.sometimes(3) {
		return ""
	}
	if j.r.IntN(2) == 0 {
		j.Geometry, j.Axes = Spherical, j.Axes[:1]
		return "geometry = \"spherical\"\n"
	}
	j.Geometry, j.Axes = Cylindrical, j.Axes[:min(len(j.Axes), 2)]
	return "geometry = \"cylindrical\"\n"
}

// drawRadii returns the ends of x, if that is a radius.
func (j *Job) drawRadii() [2]string {
	traits := map[Geometry][2]string{Cylindrical: {Cylinder, Tube}, Spherical: {Ball, Shell}}
	hollow := j.r.IntN(2)
	j.Traits[traits[j.Geometry][hollow]] = true
	return [2][2]string{{"0", "1"}, {"0.1", "0.8"}}[hollow]
}

func (j *Job) hasAxis() bool { return j.Geometry != Cartesian && j.Axes[0].From.Sign() == 0 }

// kFactors are positive for all u.
var kFactors = []reaction{
	{"(1 + U^2/4)", func(u *big.Float) *big.Float { return Add(Of(1), Mul(Mul(u, u), Of(0.25))) }},
	{"exp(U/2)", func(u *big.Float) *big.Float { return Exp(Mul(u, Of(0.5))) }},
	{"(0.5 + 1/(1 + U^2))", func(u *big.Float) *big.Float { return Add(Of(0.5), Div(Of(1), Add(Of(1), Mul(u, u)))) }},
	{"(1 + abs(U - 1)/2)", func(u *big.Float) *big.Float { return Add(Of(1), Mul(Abs(Sub(u, Of(1))), Of(0.5))) }},
	{"if(U < 1, 1, (U + 1)/2)", func(u *big.Float) *big.Float {
		if u.Cmp(Of(1)) < 0 {
			return Of(1)
		}
		return Mul(Add(u, Of(1)), Of(0.5))
	}},
	// With this one, F need not fall with each neighbour.
	{"(0.1 + U^4)", func(u *big.Float) *big.Float { return Add(Decimal("0.1"), PowInt(u, 4)) }},
}

// drawKFactor returns what follows the text of k. Only a linear system lets all solutions be listed.
func (j *Job) drawKFactor() string {
	if j.with.Reaction == Piecewise || !j.sometimes(3) {
		return ""
	}
	factor := pick(j.r, kFactors...)
	j.KFactor, j.Traits[KOfU] = factor.at, true
	return "*" + j.inU(factor.text)
}

// drawVelocity returns its line, if there is one. A flow may converge or diverge, and vanish on a face.
func (j *Job) drawVelocity() string {
	if !j.sometimes(2) {
		return ""
	}
	var texts []string
	for range j.Axes {
		speed, shape := j.constant("0", "1", "-3", "20", "-400", "1e4"), j.positive()
		if j.r.IntN(3) == 0 {
			x := j.coordinate()
			shape = piece{fmt.Sprintf("(%s - 0.5)", x.text), func(p Place) *big.Float { return Sub(x.at(p), Of(0.5)) }}
		}
		j.Velocity = append(j.Velocity, func(p Place) *big.Float { return Mul(speed.at(p), shape.at(p)) })
		texts = append(texts, fmt.Sprintf("%q", j.times("K/L", speed.text+"*"+shape.text)))
	}
	const fast = 10
	j.Traits[FastFlow] = j.greatestPeclet() > fast
	j.Traits[SlowFlow] = !j.Traits[FastFlow] && j.greatestPeclet() > 0
	return fmt.Sprintf("velocity = [%s]\n", strings.Join(texts, ", "))
}

// greatestPeclet returns that of |b|·h/K over the unknowns.
func (j *Job) greatestPeclet() (greatest float64) {
	for _, at := range j.Unknowns() {
		p := j.Place(at)
		for axis, a := range j.Axes {
			greatest = max(greatest, math.Abs(Float(j.Velocity[axis](p))*Float(a.step())/Float(j.K(p))))
		}
	}
	return greatest
}

// drawInflowOfU sets a side's flux or transfer in u, from two positive formulas, and returns its value in the
// job. Each is positive at u = 0.
func (j *Job) drawInflowOfU(side *Side, a, b piece) string {
	flux := func(text string, at func(a, b, u *big.Float) *big.Float) string {
		j.Traits[FluxOfU] = true
		side.Inflow = func(p Place, u *big.Float) *big.Float { return at(a.at(p), b.at(p), u) }
		return fmt.Sprintf("{ flux = %q }", j.times("K*S/L", j.inU(fmt.Sprintf(text, a.text, b.text))))
	}
	switch choice := j.r.IntN(5); {
	case choice == 0 || j.with.Reaction == Piecewise:
		return flux("%s - %s*U", func(a, b, u *big.Float) *big.Float { return Sub(a, Mul(b, u)) })
	case choice == 1: // radiation, which may allow a second solution below 0
		return flux("%s*(%s^4 - U^4)", func(a, b, u *big.Float) *big.Float {
			return Mul(a, Sub(PowInt(b, 4), PowInt(u, 4)))
		})
	case choice == 2:
		return flux("%s*exp(-U) - %s*U", func(a, b, u *big.Float) *big.Float { return Sub(Mul(a, Exp(Neg(u))), Mul(b, u)) })
	}
	j.Traits[TransferOfU] = true
	side.Inflow = func(p Place, u *big.Float) *big.Float {
		return Mul(Mul(a.at(p), Add(Of(1), Mul(Mul(u, u), Of(0.25)))), Sub(b.at(p), u))
	}
	return fmt.Sprintf("{ transfer = %q, ambient = %q }",
		j.times("K/L", a.text+j.inU("*(1 + U^2/4)")), j.times("S", b.text))
}

// seamless rise, and their branches meet.
var seamless = []reaction{
	{"if(U < 0.7, U, 3*U - 1.4)", func(u *big.Float) *big.Float {
		if u.Cmp(Decimal("0.7")) < 0 {
			return u
		}
		return Sub(Mul(Of(3), u), Decimal("1.4"))
	}},
	{"if(U >= 1, U^3, U)", func(u *big.Float) *big.Float {
		if u.Cmp(Of(1)) < 0 {
			return u
		}
		return PowInt(u, 3)
	}},
	{"if(2*U > 1, exp(U - 0.5), U + 0.5)", func(u *big.Float) *big.Float {
		if u.Cmp(Of(0.5)) > 0 {
			return Exp(Sub(u, Of(0.5)))
		}
		return Add(u, Of(0.5))
	}},
}

// drawRoot returns a root that is weak, or strong enough to leave a dead core, and a load that is 0 at
// some points or all. No data are negative, so neither is the solution.
func (j *Job) drawRoot() (g reaction, load piece) {
	chosen, strength := pick(j.r, roots...), j.constant("0.5", "30", "300", "300", "1e4", "1e6")
	j.root = &chosen
	g = reaction{strength.text + "*" + chosen.text, func(u *big.Float) *big.Float {
		return Mul(strength.at(Place{}), chosen.of(u))
	}}
	if j.r.IntN(3) > 0 {
		return g, j.constant("0")
	}
	x, height := j.coordinate(), j.positive()
	return g, piece{fmt.Sprintf("if(%s < 0.5, %s, 0)", x.text, height.text), func(p Place) *big.Float {
		if Below(x.at(p), Of(0.5)) {
			return height.at(p)
		}
		return Of(0)
	}}
}
