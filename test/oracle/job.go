package oracle

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A Job is a random problem, as the text of a job without its [solver] table and
// as a Problem. The text may be in other units than the Problem; see Unit.
type Job struct {
	Text  string
	Field string // the content of data.csv, which the job names
	Problem
	// Rates are the ends of the parameter "rate", and Rate the value that the
	// Problem uses. The solution need not be monotone in it.
	Rates [2]*big.Float
	Rate  func(Place) *big.Float
	// Unit is the size of u: the text's solutions are the Problem's times this.
	Unit *big.Float
	// Traits are what it has of Features.Wide.
	Traits map[string]bool

	r        *rand.Rand
	with     Features
	data     []float64
	level    *piece          // positive just inside the shape, if it has such a formula
	segments []segment       // of a piecewise linear reaction
	chosen   map[int]segment // by offset: the one that F uses there

	kUnit, lengthUnit *big.Float // K and L
}

// Features say what a random job may have besides a box with values on its sides.
type Features struct {
	Materials, Fluxes, Shapes, Fields, Ranges bool
	// Scales puts u, k and the domain in units that are as extreme as doubles allow, and beyond.
	Scales bool
	// Small keeps the grid to a few dozen unknowns.
	Small bool
	// Wide allows a velocity, a radius, a k, flux or transfer in u, and an if in u whose branches meet.
	// With k or a side in u, there may be solutions besides those that the oracle finds.
	Wide     bool
	Reaction Reaction
}

// A Reaction is how f depends on u.
type Reaction int

// The reactions. The grid is tiny for Piecewise and Folded.
const (
	Rising    Reaction = iota // so there is exactly one solution
	Piecewise                 // linear pieces, with kinks, jumps and gaps: all solutions can be listed
	Folded                    // smooth, with any number of solutions, of which some can be found
	Root                      // a power of u below 1, which rises and may leave a dead core
)

// Rises reports whether f never falls.
func (r Reaction) Rises() bool { return r == Rising || r == Root }

// A piece is a formula of the place.
type piece struct {
	text string
	at   func(Place) *big.Float
}

// RandomJob draws a problem with at most a few hundred unknowns.
func RandomJob(r *rand.Rand, with Features) *Job {
	for {
		j := drawJob(r, with)
		if n := len(j.Unknowns()); n > 0 && (with.Reaction.Rises() || n <= mostListed) {
			return j
		}
	}
}

func drawJob(r *rand.Rand, with Features) *Job {
	j := &Job{r: r, with: with, Unit: Of(1), Traits: map[string]bool{}, kUnit: Of(1), lengthUnit: Of(1)}
	var text strings.Builder
	text.WriteString("kind = \"enclose\"\n[grid]\n" + j.drawAxes())
	if with.Shapes && r.IntN(3) == 0 {
		text.WriteString(j.drawShape())
	}
	j.Rates = [2]*big.Float{Decimal("1.3"), Decimal("1.3")}
	j.Rate = func(Place) *big.Float { return j.Rates[0] }
	if with.Ranges && r.IntN(4) == 0 {
		j.Rates[1] = Decimal("1.7")
		text.WriteString("[parameters]\nrate = [1.3, 1.7]\n")
	} else {
		text.WriteString("[parameters]\nrate = 1.3\n")
	}
	if with.Scales {
		text.WriteString(j.drawUnits())
	}
	if with.Fields && r.IntN(3) == 0 {
		j.drawField()
		text.WriteString("[fields]\ndata = \"data.csv\"\n")
	}
	k := j.constant("1")
	if with.Materials {
		k = j.drawMaterial()
	}
	j.K = k.at
	fmt.Fprintf(&text, "[equation]\nk = %q\nf = %q\n", j.times("K", k.text+j.drawKFactor()), j.drawSource())
	sides := j.drawSides(with.Fluxes)
	text.WriteString(j.drawVelocity() + "[boundary]\n" + sides)
	j.Text = text.String()
	return j
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (j *Job) constant(choices ...string) piece {
	text := pick(j.r, choices...)
	value := Decimal(text)
	return piece{text, func(Place) *big.Float { return value }}
}

func (j *Job) drawAxes() string {
	j.Axes = make([]Axis, pick(j.r, 1, 2, 2, 2, 3))
	geometry := j.drawGeometry()
	mostPoints := []int{40, 13, 5}
	switch {
	case !j.with.Reaction.Rises():
		mostPoints = []int{mostListed, 2, 2}
	case j.with.Small:
		mostPoints = []int{14, 5, 2}
	}
	var points, domain []string
	for axis := range j.Axes {
		ends := pick(j.r, [2]string{"0", "1"}, [2]string{"0", "1"}, [2]string{"-0.3", "1.1"}, [2]string{"0.1", "0.8"})
		if axis == 0 && j.Geometry != Cartesian {
			ends = j.drawRadii()
		}
		j.Axes[axis] = Axis{Points: 1 + j.r.IntN(mostPoints[len(j.Axes)-1]), From: Decimal(ends[0]), To: Decimal(ends[1])}
		points = append(points, strconv.Itoa(j.Axes[axis].Points))
		domain = append(domain, fmt.Sprintf("[%q, %q]", j.times("L", ends[0]), j.times("L", ends[1])))
	}
	return geometry +
		fmt.Sprintf("points = [%s]\ndomain = [%s]\n", strings.Join(points, ", "), strings.Join(domain, ", "))
}

func (j *Job) coordinate() piece { return j.along(j.r.IntN(len(j.Axes))) }

func (j *Job) along(axis int) piece {
	return piece{j.over("L", "xyz"[axis:axis+1]), func(p Place) *big.Float { return p.X[axis] }}
}

func (j *Job) drawShape() string {
	a, b, half := j.coordinate(), j.coordinate(), Of(0.5)
	if j.r.IntN(2) == 0 {
		j.Inside = func(p Place) bool { return Below(a.at(p), half) || !Below(half, b.at(p)) }
		return fmt.Sprintf("inside = \"%s < 0.5 or %s <= 0.5\"\n", a.text, b.text)
	}
	j.level = &piece{fmt.Sprintf("((%s - 0.5)^2 + (%s - 0.5)^2 - 0.04)", a.text, b.text), func(p Place) *big.Float {
		return Sub(Add(PowInt(Sub(a.at(p), half), 2), PowInt(Sub(b.at(p), half), 2)), Decimal("0.04"))
	}}
	j.Inside = func(p Place) bool { return Below(Of(0), j.level.at(p)) }
	return fmt.Sprintf("inside = \"(%s - 0.5)^2 + (%s - 0.5)^2 > 0.04\"\n", a.text, b.text)
}

func (j *Job) drawField() {
	j.data = make([]float64, j.Size())
	for at := range j.data {
		j.data[at] = 0.5 + j.r.Float64()
		end := ","
		if (at+1)%(j.Axes[0].Points+2) == 0 {
			end = "\n"
		}
		j.Field += strconv.FormatFloat(j.data[at], 'g', -1, 64) + end
	}
}

// positive draws a formula of the place with values from 0.2 to 3.
func (j *Job) positive() piece {
	drawn, known := j.drawPositive(), map[[2][3]int]*big.Float{}
	return piece{drawn.text, func(p Place) *big.Float { // Newton's method asks many times
		key := [2][3]int{p.Index, p.Next}
		if known[key] == nil {
			known[key] = drawn.at(p)
		}
		return known[key]
	}}
}

func (j *Job) drawPositive() piece {
	a, b := j.coordinate(), j.coordinate()
	switch choice := j.r.IntN(6); {
	case j.data != nil && choice < 4:
		return piece{"data", func(p Place) *big.Float {
			return Div(Add(Of(j.data[j.Offset(p.Index)]), Of(j.data[j.Offset(p.Next)])), Of(2))
		}}
	case choice == 0:
		return piece{fmt.Sprintf("(1 + %s*%s)", a.text, b.text),
			func(p Place) *big.Float { return Add(Of(1), Mul(a.at(p), b.at(p))) }}
	case choice == 1:
		return piece{fmt.Sprintf("exp(%s - %s^2)", a.text, b.text),
			func(p Place) *big.Float { return Exp(Sub(a.at(p), PowInt(b.at(p), 2))) }}
	case choice == 2:
		return piece{fmt.Sprintf("(1.2 + sin(pi*%s))", a.text),
			func(p Place) *big.Float { return Add(Decimal("1.2"), Sin(Mul(Pi(), a.at(p)))) }}
	}
	return j.constant("1", "0.3", "2.5")
}

func (j *Job) drawMaterial() piece {
	if j.r.IntN(3) > 0 {
		return j.positive()
	}
	x, low, high := j.coordinate(), j.positive(), j.constant("10", "1000")
	return piece{fmt.Sprintf("if(%s < 0.5, %s, %s)", x.text, high.text, low.text), func(p Place) *big.Float {
		if Below(x.at(p), Of(0.5)) {
			return high.at(p)
		}
		return low.at(p)
	}}
}

func (j *Job) drawSides(fluxes bool) string {
	all := j.positive()
	j.Outside = all.at
	text, noValues := fmt.Sprintf("all = %q\n", j.times("S", all.text)), fluxes && j.r.IntN(6) == 0
	for face := range 2 * len(j.Axes) {
		side, a, b := &j.Axes[face/2].Sides[face%2], j.positive(), j.positive()
		key := "xyz"[face/2:face/2+1] + []string{"min", "max"}[face%2]
		choice := j.r.IntN(6)
		if noValues {
			choice %= 2
		}
		switch {
		case face == 0 && j.hasAxis():
			side.Inflow = func(Place, *big.Float) *big.Float { return Of(0) }
			text += pick(j.r, "", "xmin = { flux = 0 }\n")
		case fluxes && choice < 2 && j.sometimes(2):
			text += fmt.Sprintf("%s = %s\n", key, j.drawInflowOfU(side, a, b))
		case fluxes && choice == 0:
			side.Inflow = func(p Place, _ *big.Float) *big.Float { return Div(a.at(p), Of(4)) }
			text += fmt.Sprintf("%s = { flux = %q }\n", key, j.times("K*S/L", a.text+"/4"))
		case fluxes && choice == 1:
			side.Inflow = func(p Place, u *big.Float) *big.Float { return Mul(a.at(p), Sub(b.at(p), u)) }
			text += fmt.Sprintf("%s = { transfer = %q, ambient = %q }\n", key, j.times("K/L", a.text), j.times("S", b.text))
		case choice == 2 && j.with.Reaction == Root:
			side.Value = func(Place) *big.Float { return Of(0) }
			text += key + " = 0\n"
		case choice == 2:
			side.Value = func(p Place) *big.Float { return Sub(a.at(p), Of(1)) }
			text += fmt.Sprintf("%s = %q\n", key, j.times("S", a.text+" - 1"))
		case choice == 3 && j.with.Small: // the ranged parameter again, in an exponent
			side.Value = func(p Place) *big.Float { return Pow(a.at(p), j.Rate(p)) }
			text += fmt.Sprintf("%s = %q\n", key, j.times("S", a.text+"^rate"))
		default:
			side.Value = all.at
		}
	}
	return text
}
