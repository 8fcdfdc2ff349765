package jobs

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pincer/pincer/test/oracle"
)

// A manufactured problem is made to have a known solution u*:
//
//	f = ∇·(k(x, u*)·∇u*) − b·∇u* + r(u) − r(u*),   and on a side without a value   g = k·∂u*/∂n − (q(u) − q(u*)).
//
// It has no other, by the comparison principle: r and q never fall, and some side fixes the level of u. With both k(u)
// and a velocity, that principle needs ∇·b = 0 and a value on every side.
type manufactured struct {
	knownSolution
	r      *rand.Rand
	traits map[string]bool
	// isQuick avoids what takes many seconds in two dimensions: a fast flow through layers, and a shape with
	// a radius, a range or a side without a value.
	isQuick bool

	conductance *term               // the size of k
	varying     func(u *term) *term // the factor of k that varies within a region, given u/size
	velocity    []*term
	rate        string // of a steep profile
	order       int    // with which u leaves a dead core
	hasValue    [6]bool

	parameter  []string // the ends of the range of p
	tolerance  float64
	points     []int // nil leaves them to Pincer
	at         [][]*term
	integrands map[string]func(g region, u *term) *term // given u/size
	text       string
}

var manufacturedTraits = []string{
	"1 dimension", "2 dimensions", "3 dimensions", "a cylinder with its axis", "a cylinder without its axis",
	"a sphere with its axis", "a sphere without its axis", "a value", "a flux", "a transfer", "a nonlinear side",
	"a nonlinear f", "a kink in f", "k(x)", "k(u)", "a velocity", "a fast flow", "a range", "layers of materials",
	"a source that jumps", "a boundary layer", "a dead core", "ends that are no doubles", "a shape", "another scale",
	"one rank", "several ranks",
}

var sideNames = [6]string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}

// unknownTerm is u. It has only a text.
var unknownTerm = &term{text: "u"}

// manufacture draws problems until one has formulas that are short enough for a job.
func manufacture(r *rand.Rand, dimensions int, isQuick bool) *manufactured {
	const longestFormula = 10_000
	for {
		m := &manufactured{r: r, isQuick: isQuick, traits: map[string]bool{manufacturedTraits[dimensions-1]: true}}
		m.drawSolution(dimensions)
		m.drawConductivity()
		m.drawVelocity()
		m.drawRange()
		equation, boundary := m.drawEquation(), m.drawBoundary()
		m.text = "kind = \"enclose\"\n" + m.drawGrid() + equation + boundary + m.drawSolver() + m.drawOutput()
		if m.parameter != nil {
			m.text += fmt.Sprintf("[parameters]\np = [%s]\n", strings.Join(m.parameter, ", "))
		}
		if !slices.ContainsFunc(strings.Split(m.text, "\n"), func(line string) bool { return len(line) > longestFormula }) {
			return m
		}
	}
}

// has gives one in n problems a trait.
func (m *manufactured) has(trait string, n int) bool {
	drawn := m.r.IntN(n) == 0
	m.traits[trait] = m.traits[trait] || drawn
	return drawn
}

func (m *manufactured) drawSolution(dimensions int) {
	one := literal("1")
	m.size, m.conductance, m.amplitude, m.offset = one, one, one, literal(oneOf(m.r, "0", "0", "1", "-0.3", "2"))
	length := one
	if m.has("another scale", 3) {
		m.size = literal(oneOf(m.r, "1e-12", "1e-3", "300", "-40", "1e9"))
		m.conductance = literal(oneOf(m.r, "1e-9", "0.02", "52", "1e6"))
		length = literal(oneOf(m.r, "1e-6", "0.01", "1", "2000"))
	}
	if dimensions < 3 && m.r.IntN(3) == 0 {
		m.geometry = 1 + m.r.IntN(3-dimensions)
	}
	switch {
	case dimensions < 3 && m.geometry == 0 && m.has("a dead core", 8):
		m.drawDeadCore(dimensions, length)
		return
	case dimensions == 2 && (m.geometry == 0 || !m.isQuick) && m.has("a shape", 8):
		m.hole = &region{m.r.IntN(2), m.r.IntN(2)}
	case dimensions == 1 && m.has("a boundary layer", 5):
		m.rate = oneOf(m.r, "30", "100", "1000")
	case dimensions == 2 && m.has("a boundary layer", 6):
		m.rate = "20"
	}
	steep := m.r.IntN(dimensions)
	for axis := range dimensions {
		plans := m.drawLayers(dimensions)
		a := m.drawAxis(length, plans)
		p := smoothProfile(m.r)
		switch {
		case m.rate != "" && axis == steep:
			p = steepProfile(m.r, m.rate)
		case dimensions == 3, m.hole != nil: // these have many cells
			p = polynomialProfile(m.r)
		}
		m.setFactors(axis, p, a.stretched(plans))
	}
}

func (m *manufactured) drawAxis(scale *term, plans []layerPlan) *knownAxis {
	from, length := oneOf(m.r, "0", "0", "1", "-0.5"), oneOf(m.r, "1", "1", "2")
	if m.has("ends that are no doubles", 3) {
		from, length = oneOf(m.r, "0", "0.1", "-1/3", "pi"), oneOf(m.r, "0.7", "4/3", "pi")
	}
	isRadial := len(m.axes) == 0 && m.geometry > 0
	if isRadial {
		from = oneOf(m.r, "0", "0", "0.1", "2")
		body, with := [3]string{1: "a cylinder", 2: "a sphere"}[m.geometry], " without"
		if from == "0" {
			with = " with"
		}
		m.traits[body+with+" its axis"] = true
	}
	a := newKnownAxis(len(m.axes), scale.scaled(from), scale.scaled(length), plans)
	a.isRadius = isRadial && from == "0"
	m.axes = append(m.axes, a)
	return a
}

// drawLayers cuts an axis in up to three. The more dimensions there are, the less happens on the planes.
func (m *manufactured) drawLayers(dimensions int) []layerPlan {
	plans := []layerPlan{{"0", "1", "0"}}
	if dimensions == 3 {
		return plans
	}
	conductivities := []string{"0.5", "3", "0.1", "100"}[:4/dimensions]
	for i, starts := range [][]string{{"0.25", "1/3", "0.4", "0.5"}, {"0.7", "0.75"}} {
		plan, mayChange := layerPlan{oneOf(m.r, starts...), plans[i].conductivity, "0"}, dimensions == 1 || i == 0
		switch {
		case mayChange && m.has("layers of materials", 5*dimensions):
			plan.conductivity = oneOf(m.r, conductivities...)
		case mayChange && m.has("a source that jumps", 5*dimensions):
			plan.bend = oneOf(m.r, "-0.5", "2")
		case m.hole == nil || i > 0 && m.r.IntN(4) > 0: // a second plane may make a slot of an L
			return plans
		}
		plans = append(plans, plan)
	}
	return plans
}

// drawDeadCore makes u = size·max(0, t)ⁿ, with t linear in x. Then u″ is a multiple of u^(1 − 2/n).
func (m *manufactured) drawDeadCore(dimensions int, length *term) {
	edge := oneOf(m.r, "0.2", "0.5", "2/3")
	m.order, m.offset = oneOf(m.r, 3, 4, 4, 6), literal("0")
	a := m.drawAxis(length, []layerPlan{{"0", "1", "0"}, {edge, "1", "0"}})
	t := a.unit.minus(literal(edge)).over(literal("1").minus(literal(edge)))
	m.setFactors(0, profile{of: func(t *term) *term { return t.power(m.order) }}, []*term{literal("0"), t})
	a.layers[0].factor = literal("0")
	if dimensions == 2 {
		m.drawAxis(length, []layerPlan{{"0", "1", "0"}})
		m.setFactors(1, profile{of: func(t *term) *term { return t }}, []*term{literal("1")})
	}
}

func (m *manufactured) drawConductivity() {
	one, x := literal("1"), oneOf(m.r, m.axes...).unit
	m.varying = func(*term) *term { return one }
	switch {
	case m.order > 0:
	case m.has("k(u)", 5):
		m.varying = oneOf(m.r,
			func(u *term) *term { return one.plus(u.power(2).scaled("0.25")) },
			func(u *term) *term { return u.scaled("0.5").exp() },
			func(u *term) *term { return one.plus(x.times(u.power(2)).scaled("0.5")) },
		)
	case m.has("k(x)", 4):
		k := oneOf(m.r, one.plus(x.times(m.axes[0].unit)), x.scaled("2").exp(), literal("2").plus(x.scaled("5").sin()))
		m.varying = func(*term) *term { return k }
	}
}

// k returns the conductivity in a region, given u/size.
func (m *manufactured) k(g region, u *term) *term {
	k := m.conductance
	for axis, a := range m.axes {
		k = k.times(a.layers[g[axis]].conductivity)
	}
	return k.times(m.varying(u))
}

// flux returns k·∂u*/∂x along an axis.
func (m *manufactured) flux(g region, axis int) *term {
	return m.k(g, m.relative(g)).times(m.u(g).slope(axis))
}

// inflow returns k·∂u*/∂n on a side of a region.
func (m *manufactured) inflow(g region, side int) *term {
	return m.flux(g, side/2).scaled([2]string{"-1", "1"}[side%2])
}

func (m *manufactured) drawVelocity() {
	if m.order > 0 || m.traits["k(u)"] && m.geometry > 0 || !m.has("a velocity", 3) {
		return
	}
	isSlowToProve := len(m.axes) > 1 && m.traits["layers of materials"]
	isFast := !m.traits["k(u)"] && (!isSlowToProve || !m.isQuick) && m.has("a fast flow", 3)
	for _, a := range m.axes {
		peclet := literal(oneOf(m.r, "1", "-0.5", "2"))
		switch {
		case isFast && len(m.axes) == 1:
			peclet = literal(oneOf(m.r, "30", "-100", "500"))
		case isFast:
			peclet = literal(oneOf(m.r, "10", "-30"))
		}
		x := oneOf(m.r, m.axes...).unit
		switch {
		case m.traits["k(u)"]: // the flow stays uniform
		case m.r.IntN(2) == 0:
			peclet = peclet.times(literal("0.5").plus(x))
		case !isFast && m.r.IntN(2) == 0:
			peclet = peclet.times(x.scaled("4").cos())
		}
		m.velocity = append(m.velocity, peclet.times(m.conductance).over(a.length))
	}
}

// drawRange may make the offset or the amplitude a ranged parameter.
func (m *manufactured) drawRange() {
	if m.order > 0 || m.rate != "" || m.isQuick && m.hole != nil || !m.has("a range", 7) {
		return
	}
	m.parameter = oneOf(m.r, []string{"0.999999", "1"}, []string{"0.7", "0.7001"})
	if m.r.IntN(2) == 0 {
		m.offset = variableTerm(rangedVariable)
	} else {
		m.amplitude = variableTerm(rangedVariable)
	}
}

// parameterSites returns sites with values of p to try.
func (m *manufactured) parameterSites() (sites []site) {
	for _, end := range m.parameter {
		sites = append(sites, site{rangedVariable: oracle.Decimal(end)})
	}
	if sites == nil {
		return []site{{}}
	}
	return sites
}

// Formulas in U that rise strictly, and some with a kink that never fall.
var (
	risingFormulas = []string{"(U + U^3)", "exp(U)", "sinh(U)", "(U + atan(U))", "(2*U + sin(U))"}
	kinkedFormulas = []string{"U*abs(U)", "max(U, 0.6)", "if(U < 0.4, U, 3*U - 0.8)"}
)

// excess returns strength·(q(u/size) − q(u*/size)) in a region, for a formula q in U.
func (m *manufactured) excess(strength *term, q string, g region) *term {
	of := func(u *term) *term { return &term{text: strings.ReplaceAll(q, "U", "("+u.text+")")} }
	return strength.times(of(unknownTerm.over(m.size)).minus(of(m.relative(g))))
}

func (m *manufactured) drawEquation() string {
	length := m.axes[0].length
	strength, reaction := literal(oneOf(m.r, "0.5", "3", "40")), "U"
	switch {
	case m.rate != "" && m.r.IntN(2) == 0:
		strength = literal(m.rate).power(2)
	case m.order > 0:
	case len(m.axes) == 1 && m.has("a kink in f", 10):
		reaction = oneOf(m.r, kinkedFormulas...)
	case m.has("a nonlinear f", 2):
		reaction = oneOf(m.r, risingFormulas...)
	case m.r.IntN(2) == 0:
		strength = literal("0")
	}
	strength = strength.times(m.conductance).times(m.size).over(length.power(2))
	f := m.piecewise(func(g region) string { return m.transport(g).plus(m.excess(strength, reaction, g)).text })
	if n := m.order; n > 0 {
		reach := m.axes[0].planes[2].minus(m.axes[0].planes[1])
		factor := m.conductance.times(m.size).scaled(fmt.Sprint(n * (n - 1))).over(reach.power(2))
		f = fmt.Sprintf("%s*(%s)^(%d/%d)", factor.text, unknownTerm.over(m.size).text, n-2, n)
	}
	k := m.piecewise(func(g region) string { return m.k(g, unknownTerm.over(m.size)).text })
	text := fmt.Sprintf("[equation]\nf = %q\nk = %q\n", f, k)
	if m.velocity != nil {
		text += "velocity = " + listOfTerms(m.velocity...) + "\n"
	}
	return text
}

// transport returns ∇·(k∇u*) − b·∇u* in a region.
func (m *manufactured) transport(g region) *term {
	sum := m.flux(g, radially).scaled(fmt.Sprint(m.geometry))
	for axis := range m.axes {
		sum = sum.plus(m.flux(g, axis).slope(axis))
	}
	for axis, b := range m.velocity {
		sum = sum.minus(b.times(m.u(g).slope(axis)))
	}
	return sum
}

func (m *manufactured) drawBoundary() string {
	text := "[boundary]\n"
	if m.hole != nil {
		text += fmt.Sprintf("all = %q\n", m.piecewise(func(g region) string { return m.u(g).text }))
	}
	first := 0
	if m.axes[0].isRadius {
		first = 1
	}
	anchor := first + m.r.IntN(2*len(m.axes)-first)
	if m.order > 0 {
		anchor = 1
	}
	for side := first; side < 2*len(m.axes); side++ {
		text += fmt.Sprintf("%s = %s\n", sideNames[side], m.drawSide(side, side == anchor))
	}
	return text
}

// drawSide returns a side's condition. That of the anchor fixes the level of u.
func (m *manufactured) drawSide(side int, isAnchor bool) string {
	axis := side / 2
	on := func(formula func(region) *term) string {
		return m.piecewise(func(g region) string {
			g[axis] = side % 2 * (len(m.axes[axis].layers) - 1)
			return formula(g).text
		})
	}
	transfer := m.conductance.scaled(oneOf(m.r, "1", "4", "100")).over(m.axes[axis].length)
	kind := oneOf(m.r, "a value", "a value", "a flux", "a transfer", "a nonlinear side")
	switch {
	case m.order > 0 && axis > 0:
		kind = "a flux"
	case m.traits["k(u)"] && m.velocity != nil, isAnchor && kind == "a flux", m.isQuick && m.hole != nil:
		kind = "a value"
	case m.traits["a fast flow"] && kind == "a flux": // where it enters, u would depend on the data as exp(Péclet)
		kind = "a transfer"
	}
	m.traits[kind] = true
	switch kind {
	case "a value":
		m.hasValue[side] = true
		return fmt.Sprintf("%q", on(m.u))
	case "a flux":
		return fmt.Sprintf("{ flux = %q }", on(func(g region) *term { return m.inflow(g, side) }))
	case "a transfer":
		ambient := on(func(g region) *term { return m.u(g).plus(m.inflow(g, side).over(transfer)) })
		return fmt.Sprintf("{ transfer = %q, ambient = %q }", transfer.text, ambient)
	}
	q := oneOf(m.r, risingFormulas...)
	return fmt.Sprintf("{ flux = %q }", on(func(g region) *term {
		return m.inflow(g, side).minus(m.excess(transfer.times(m.size), q, g))
	}))
}

func listOfTerms(terms ...*term) string {
	var texts []string
	for _, a := range terms {
		texts = append(texts, fmt.Sprintf("%q", a.text))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func (m *manufactured) drawGrid() string {
	var ends, conditions []string
	hasPoints := len(m.axes) == 3 || m.r.IntN(8) > 0
	for axis, a := range m.axes {
		ends = append(ends, listOfTerms(a.from, a.planes[len(a.layers)]))
		if hasPoints {
			m.points = append(m.points, oneOf(m.r, 2, 3, 5, 9))
		}
		if m.hole != nil && m.hole[axis] > 0 {
			conditions = append(conditions, fmt.Sprintf("%c < %s", 'x'+axis, a.planes[m.hole[axis]].text))
		}
		if m.hole != nil && m.hole[axis]+1 < len(a.layers) {
			conditions = append(conditions, fmt.Sprintf("%c > %s", 'x'+axis, a.planes[m.hole[axis]+1].text))
		}
	}
	geometry := [3]string{"cartesian", "cylindrical", "spherical"}[m.geometry]
	text := fmt.Sprintf("[grid]\ndomain = [%s]\ngeometry = %q\n", strings.Join(ends, ", "), geometry)
	if hasPoints {
		text += "points = " + strings.ReplaceAll(fmt.Sprintln(m.points), " ", ", ")
	}
	if m.hole != nil {
		text += fmt.Sprintf("inside = %q\n", strings.Join(conditions, " or "))
	}
	return text
}

func (m *manufactured) drawSolver() string {
	relative := [3]float64{oneOf(m.r, 1e-4, 1e-7, 1e-9), oneOf(m.r, 1e-2, 1e-3), 1e-1}[len(m.axes)-1]
	if m.order > 0 || m.traits["a kink in f"] {
		relative = max(relative, 1e-5)
	}
	if m.parameter != nil {
		// The parameter occurs many times, so the bounds may be much wider than the solutions lie apart.
		const overestimate = 1000
		spread, _ := new(big.Rat).Sub(rational(m.parameter[1]), rational(m.parameter[0])).Float64()
		relative = max(relative, overestimate*spread)
	}
	m.tolerance = relative * oracle.Float(oracle.Abs(m.size.at(site{})))
	return fmt.Sprintf("[solver]\nprove = \"equation\"\ntolerance = %v\n", m.tolerance)
}

func (m *manufactured) drawOutput() string {
	var points []string
	for range m.r.IntN(3) {
		var point []*term
		for _, a := range m.axes {
			within := a.from.plus(a.length.scaled(oneOf(m.r, "0.001", "0.3", "0.5", "6/7")))
			point = append(point, oneOf(m.r, within, within, oneOf(m.r, a.planes...)))
		}
		m.at, points = append(m.at, point), append(points, listOfTerms(point...))
	}
	x := m.axes[0].unit
	m.integrands = map[string]func(region, *term) *term{
		"square": func(_ region, u *term) *term { return u.power(2) },
		"moment": func(g region, u *term) *term { return x.minus(literal("0.5")).times(u).scaled(fmt.Sprint(g[0] + 1)) },
	}
	if m.order > 0 { // a condition would put a mesh line on the edge of the core
		delete(m.integrands, "moment")
	}
	if len(m.axes) == 1 && m.r.IntN(3) == 0 {
		m.integrands["cosine"] = func(_ region, u *term) *term { return u.cos() }
	}
	text := "[output]\n"
	if points != nil {
		text += fmt.Sprintf("at = [%s]\n", strings.Join(points, ", "))
	}
	for _, name := range []string{"square", "moment", "cosine"} {
		if integrand := m.integrands[name]; integrand != nil {
			formula := m.piecewise(func(g region) string { return integrand(g, unknownTerm.over(m.size)).text })
			text += fmt.Sprintf("integrals.%s = %q\n", name, formula)
		}
	}
	return text
}
