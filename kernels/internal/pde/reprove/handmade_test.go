package reprove

import (
	"math"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// powers has the coefficients of x and x² for one B-spline. A formula that is linear in the powers of each axis
// turns them into the coefficient of its polynomial.
type powers struct{ x, xx float64 }

type polynomial func(x, y, z powers) float64

// handmade returns the certificate s ± w, on a few uneven cells.
func handmade(t *testing.T, p *grid.Problem, s, w polynomial) *spline.Certificate {
	l, err := patch.Cut(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	knots := []float64{0, 0.0625, 0.3, 1}
	c := &spline.Certificate{Mesh: make(spline.Mesh, l.Dim), Clamp: interval.Entire(), Range: interval.Entire()}
	along := [3][]powers{{{}}, {{}}, {{}}}
	for axis, breaks := range l.Breaks {
		along[axis] = nil
		for segment := range l.Segments(axis) {
			c.Mesh[axis] = append(c.Mesh[axis], knots)
			from, to := breaks[segment].Value.Mid(), breaks[segment+1].Value.Mid()
			for i := min(segment, 1); i < len(knots)-1+spline.Degree; i++ {
				var sum, pairs float64
				for j := i + 1 - spline.Degree; j <= i; j++ {
					x := from + (to-from)*knots[max(0, min(j, len(knots)-1))]
					pairs += sum * x
					sum += x
				}
				along[axis] = append(along[axis], powers{sum / spline.Degree, pairs / (spline.Degree * (spline.Degree - 1) / 2)})
			}
		}
	}
	for n := range c.Mesh.Len() {
		i := indices(n, c.Mesh.Shape())
		x, y, z := along[0][i[0]], along[1][i[1]], along[2][i[2]]
		c.Lower.Head, c.Upper.Head = append(c.Lower.Head, s(x, y, z)), append(c.Upper.Head, s(x, y, z))
		c.Lower.Tail, c.Upper.Tail = append(c.Lower.Tail, -w(x, y, z)), append(c.Upper.Tail, w(x, y, z))
	}
	return c
}

func zero(_, _, _ powers) float64     { return 0 }
func one(_, _, _ powers) float64      { return 1 }
func parabola(x, _, _ powers) float64 { return x.xx }
func bowl(x, y, z powers) float64     { return x.xx + y.xx + z.xx }

// dome is a barrier whose slope is negative at 0, as it must be on an axis.
func dome(x, _, _ powers) float64 { return 1e-6 * (4 - x.xx - x.x/16) }

// bent is the solution for two layers, with the slopes 1 and 2, and arch a barrier for it.
func bent(x, _, _ powers) float64 { return max(x.x, 2*x.x-0.4) }
func arch(x, _, _ powers) float64 { return 1e-6 * (1 + 0.8*x.x - x.xx - max(x.x-0.4, 0)) }

func TestSignsOfPolynomials(t *testing.T) {
	t.Parallel()
	const sub, super = "lower spline is not proved a subsolution", "upper spline is not proved a supersolution"
	for name, test := range map[string]struct {
		sketch
		s, w    polynomial
		refusal string
	}{
		"line":        {sketch{domain: line, f: "2", sides: "x^2"}, parabola, dome, ""},
		"f too large": {sketch{domain: line, f: "2 + 2.01e-6", sides: "x^2"}, parabola, dome, sub + " near x = "},
		"f too small": {sketch{domain: line, f: "2 - 2.01e-6", sides: "x^2"}, parabola, dome, super},
		"f just fits": {sketch{domain: line, f: "2 - 1.99e-6*sin(40*x)", sides: "x^2"}, parabola, dome, ""},
		"spike":       {sketch{domain: line, f: "2 + exp(-1e14*(x - 0.7)^2)", sides: "x^2"}, parabola, dome, "near x = 0.7"},
		"range fits":  {sketch{domain: line, f: "2 + 1.9e-6*sin(20*p)", sides: "x^2"}, parabola, dome, ""},
		"range peaks": {sketch{domain: line, f: "2 + 2.1e-6*(1 - 99*(p - 1.1)^2)", sides: "x^2"}, parabola, dome, sub},
		"range's end": {sketch{domain: line, f: "2 - 1.61e-6*p", sides: "x^2"}, parabola, dome, super},
		"wrong value": {sketch{domain: line, f: "2", sides: "0; 1 + 3e-6"}, parabola, dome, super + " for boundary.xmax"},
		"Robin":       {sketch{domain: line, f: "2", sides: "flux -u; flux 3 - u"}, parabola, dome, ""},
		"wrong inflow": {
			sketch{domain: line, f: "2", sides: "flux -u - 1e-5; 1"}, parabola, dome, sub + " for boundary.xmin",
		},
		"k(x, u)": {
			sketch{domain: line, k: "9 + x + u", f: "18 + 4*x + 6*x^2 + 9*(u - x^2)", sides: "x^2"}, parabola, dome, "",
		},
		"upwind":   {sketch{domain: line, f: "2 + 2*x^2", velocity: "x", sides: "x^2"}, parabola, dome, sub},
		"downwind": {sketch{domain: line, f: "2 + 2*x^2", velocity: "-x", sides: "x^2"}, parabola, dome, ""},
		"cylinder": {sketch{domain: square, geometry: 1, f: "6", sides: "flux 0; x^2 + y^2"}, bowl, dome, ""},
		"sphere":   {sketch{domain: line, geometry: 2, f: "6", sides: "flux 0; 1"}, parabola, dome, ""},
		"shell":    {sketch{domain: []string{"1/3, 1"}, geometry: 2, f: "6", sides: "x^2"}, parabola, dome, ""},
		"wrong cone": {
			sketch{domain: line, geometry: 2, f: "6", sides: "flux 0; 1"}, parabola,
			func(x, _, _ powers) float64 { return 1e-6 * (4 - x.xx + x.x/1024) }, sub + " near x = 0.00",
		},
		"cube":        {sketch{domain: cube, f: "6 + sinh(u - x^2 - y^2 - z^2)", sides: "x^2 + y^2 + z^2"}, bowl, dome, ""},
		"layers":      {sketch{domain: square, k: "if(x < 0.4, 2, 1)", f: "0", sides: "max(x, 2*x - 0.4)"}, bent, arch, ""},
		"wrong layer": {sketch{domain: line, k: "if(x < 0.4, 2.01, 1)", f: "0", sides: "1.6*x"}, bent, arch, "interface"},
		"crossed": {
			sketch{domain: line, f: "0", sides: "0"}, zero,
			func(x, _, _ powers) float64 { return 0.9 - x.x }, "not proved below the upper one near x = 0.65",
		},
		"negative k": {sketch{domain: line, k: "u + 0.5", f: "0", sides: "0"}, zero, one, "k is not proved positive"},
		"steep k":    {sketch{domain: line, k: "1 + sqrt(x)", f: "0", sides: "0"}, zero, one, "bounded slope"},
		"jump in k":  {sketch{domain: line, k: "if(x^2 < 0.5, 1, 2)", f: "0", sides: "0"}, zero, one, "bounded slope"},
		"jump in f":  {sketch{domain: line, f: "if(u < 0, -1, 1)", sides: "0"}, zero, one, "f is not proved defined"},
		"pole in f":  {sketch{domain: line, f: "1/u", sides: "0"}, zero, one, "f is not proved defined"},
		"pole in g":  {sketch{domain: line, f: "0", sides: "flux -1/u"}, zero, one, "xmin is not proved defined"},
		"pole in b":  {sketch{domain: line, f: "0", velocity: "1/x", sides: "0"}, zero, one, "velocity"},
	} {
		t.Run(name, func(t *testing.T) {
			p := test.problem(t, 1)
			expect(t, Check(p, handmade(t, p, test.s, test.w), noClaims(p)), test.refusal)
		})
	}
}

func TestTheRangeNeedsItsProof(t *testing.T) {
	t.Parallel()
	const refusal = "not proved to stay"
	positive, negative := interval.Interval{Hi: math.Inf(1)}, interval.Interval{Lo: math.Inf(-1)}
	for name, test := range map[string]struct {
		sketch
		clamp   interval.Interval
		refusal string
	}{
		"dead core":     {sketch{domain: line, f: "sqrt(u)", sides: "0; 0.5"}, positive, ""},
		"mirrored":      {sketch{domain: line, f: "-sqrt(-u)", sides: "flux 0; -0.5"}, negative, ""},
		"no clamp":      {sketch{domain: line, f: "sqrt(u)", sides: "0; 0.5"}, interval.Entire(), "not proved defined"},
		"sink":          {sketch{domain: line, f: "sqrt(u) + 1e-9", sides: "0; 0.5"}, positive, refusal + " above 0"},
		"source":        {sketch{domain: line, f: "-1e-9", sides: "0"}, negative, refusal + " below 0"},
		"value beyond":  {sketch{domain: line, f: "sqrt(u)", sides: "0; -1e-9"}, positive, "0 for boundary.xmax"},
		"outflow":       {sketch{domain: line, f: "sqrt(u)", sides: "flux -1e-9; 0"}, positive, "0 for boundary.xmin"},
		"level is free": {sketch{domain: line, f: "0", sides: "flux 0"}, positive, "no side has a value"},
	} {
		t.Run(name, func(t *testing.T) {
			p := test.problem(t, 1)
			w := func(x, _, _ powers) float64 { return 2 - x.xx - x.x/16 }
			if p.Axes[0].Sides[1].Value == nil {
				w = one
			}
			c := handmade(t, p, zero, w)
			c.Clamp, c.Range = test.clamp, test.clamp
			expect(t, Check(p, c, noClaims(p)), test.refusal)
		})
	}
}

// The bounds are x² ± 10⁻⁶·(4 − x² − x/16) in a cylinder, whose integrals are known.
func TestClaimsAreDecidedCloseToWhatFollows(t *testing.T) {
	t.Parallel()
	p := sketch{domain: square, geometry: grid.Cylindrical, f: "4", sides: "flux 0; flux 3 - u; x^2"}.problem(t, 1)
	certificate := handmade(t, p, parabola, dome)
	w := func(x float64) float64 { return dome(powers{x, x * x}, powers{}, powers{}) }
	const meanOfW = 1e-6 * (4 - 1.0/2 - 1.0/24)
	for name, test := range map[string]struct {
		centre, radius float64
		claim          func(*Claims, [2]float64)
	}{
		"saved bounds":   {0.25, w(0.5), func(c *Claims, b [2]float64) { c.Lower[4], c.Upper[4] = b[0], b[1] }},
		"saved bounds [": {1, 0, func(c *Claims, b [2]float64) { c.Lower[8], c.Upper[8] = b[0], b[1] }},
		"probe":          {1, w(1), func(c *Claims, b [2]float64) { c.Probes = map[int][2]float64{5: b} }},
		"under at": {math.Pi * math.Pi / 16, w(math.Pi / 4), func(c *Claims, b [2]float64) {
			c.At = []ValueAt{{[]*expr.Node{parse(t, "pi/4"), parse(t, "0.3")}, b}}
		}},
		"mean": {0.5, meanOfW, func(c *Claims, b [2]float64) { c.Mean = b }},
		"integral heat": {math.Pi / 2, math.Pi * meanOfW, func(c *Claims, b [2]float64) {
			c.Integrals = []Integral{{"heat", parse(t, "1 - u"), b}}
		}},
		"integral ranged": {1.125 * math.Pi, math.Pi / 8, func(c *Claims, b [2]float64) {
			c.Integrals = []Integral{{"ranged", parse(t, "p"), b}}
		}},
		"through xmin": {0, 0, func(c *Claims, b [2]float64) { c.Fluxes[0] = &b }},
		"through xmax": {4 * math.Pi, 2 * math.Pi * w(1), func(c *Claims, b [2]float64) { c.Fluxes[1] = &b }},
		"through ymin": {0, math.Pi * (2*meanOfW + w(1)), func(c *Claims, b [2]float64) { c.Fluxes[2] = &b }},
		"have a value": {0, 2 * math.Pi * w(1), func(c *Claims, b [2]float64) { c.Fluxes[Together] = &b }},
	} {
		t.Run(name, func(t *testing.T) {
			const near = 1e-12
			lo, hi := test.centre-test.radius, test.centre+test.radius
			for bounds, refusal := range map[[2]float64]string{
				{lo - near, hi + near}: "", {lo + near, hi + near}: name,
				{lo - near, hi - near}: name, {math.NaN(), hi + near}: name,
			} {
				claims := noClaims(p)
				test.claim(claims, bounds)
				expect(t, Check(p, certificate, claims), refusal)
			}
		})
	}
}

func TestExtremesBetweenTheKnots(t *testing.T) {
	t.Parallel()
	p := sketch{domain: square, f: "2", sides: "flux 7/9 - u; 4/9; flux 0"}.problem(t, 1)
	s := func(x, _, _ powers) float64 { return x.xx - 2*x.x/3 + 1.0/9 }
	w := func(x, y, z powers) float64 { return 1e-6 * (1 - s(x, y, z)) }
	certificate := handmade(t, p, s, w)
	// On the sides y = 0 and 1 the signs are 0 but for rounding, so only the claims are tested.
	for _, test := range []struct {
		minimum, maximum [2]float64
		refusal          string
	}{
		{[2]float64{-1.000001e-6, 1.000001e-6}, [2]float64{0.4444444444, 0.444446}, ""},
		{[2]float64{-0.999999e-6, 1}, anything, "near x = 0.33"},
		{[2]float64{-1, 0.999999e-6}, anything, "minimum"},
		{anything, [2]float64{0.4444444445, 1}, "maximum"},
		{anything, [2]float64{0, 0.4444449}, "maximum"},
	} {
		claims := noClaims(p)
		claims.Minimum, claims.Maximum = test.minimum, test.maximum
		c, _ := newChecker(p, certificate, claims)
		expect(t, c.checkExtremes(), test.refusal)
	}
}

func TestMaxWidthCoversItsPoints(t *testing.T) {
	t.Parallel()
	p := sketch{domain: line, f: "2", sides: "x^2"}.problem(t, 1)
	certificate := handmade(t, p, parabola, dome)
	for _, test := range []struct {
		width   float64
		adjust  func(*Claims)
		refusal string
	}{
		{7.44e-6, func(*Claims) {}, ""},
		{7.43e-6, func(*Claims) {}, "at the centre"},
		{1, func(c *Claims) { c.CoversGrid, c.Lower[1], c.Upper[1] = true, 0, 1 }, ""},
		{0.9, func(c *Claims) { c.CoversGrid, c.Lower[1], c.Upper[1] = true, 0, 1 }, "max_width"},
		{0, func(c *Claims) { c.At = []ValueAt{{[]*expr.Node{expr.Int(1)}, [2]float64{1, 1}}} }, ""},
		{0.9, func(c *Claims) { c.At = []ValueAt{{[]*expr.Node{expr.Int(1)}, [2]float64{1, 2}}} }, "max_width"},
		{9, func(c *Claims) { c.At = []ValueAt{{[]*expr.Node{expr.Int(2)}, [2]float64{0, 9}}} }, "point 1 under at"},
	} {
		claims := noClaims(p)
		claims.MaxWidth = &test.width
		test.adjust(claims)
		expect(t, Check(p, certificate, claims), test.refusal)
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	t.Parallel()
	p := sketch{domain: line, f: "2", sides: "x^2"}.problem(t, 1)
	for refusal, spoil := range map[string]func(*spline.Certificate, *Claims){
		"not finite":       func(c *spline.Certificate, _ *Claims) { c.Lower.Tail[2] = math.NaN() },
		"coefficients":     func(c *spline.Certificate, _ *Claims) { c.Upper.Head = nil },
		"within the clamp": func(c *spline.Certificate, _ *Claims) { c.Clamp.Lo = 0 },
		"entries":          func(_ *spline.Certificate, c *Claims) { c.Upper = nil },
		"outside the grid": func(_ *spline.Certificate, c *Claims) { c.Probes = map[int][2]float64{3: anything} },
		"for each axis":    func(_ *spline.Certificate, c *Claims) { c.At = []ValueAt{{}} },
		"through zmax":     func(_ *spline.Certificate, c *Claims) { c.Fluxes[5] = &[2]float64{-1, 1} },
	} {
		certificate, claims := handmade(t, p, parabola, dome), noClaims(p)
		spoil(certificate, claims)
		expect(t, Check(p, certificate, claims), refusal)
	}
}

func TestASpoiledLayoutIsNoticed(t *testing.T) {
	t.Parallel()
	p := sketch{domain: square, k: "if(x < 0.4, 2, 1)", f: "abs(y - 0.5)", sides: "x", inside: "x < 0.4 or y < 0.5"}
	problem := p.problem(t, 1)
	for name, spoil := range map[string]func(*checker){
		"":             func(*checker) {},
		"wrong branch": func(c *checker) { c.layout.Patches[0].F = c.layout.Patches[2].F },
		"wrong k":      func(c *checker) { c.layout.Patches[0].K = c.layout.Patches[1].K },
		"wrong value":  func(c *checker) { c.layout.Faces[0].Value = expr.Int(1) },
		"lost face":    func(c *checker) { c.layout.Faces = c.layout.Faces[1:] },
		"lost patch":   func(c *checker) { delete(c.blocks, [3]int{}) },
	} {
		c, _ := newChecker(problem, handmade(t, problem, zero, one), noClaims(problem))
		spoil(c)
		if failure := c.checkLayout(); (failure == nil) != (name == "") {
			t.Errorf("%q gives %v", name, failure)
		}
	}
}

// The shape is closed and has the value 0 outside. Only a face with a hole beyond it may take that value.
func TestAShapeHasNoEdgeWithoutAHole(t *testing.T) {
	t.Parallel()
	problem := sketch{domain: line, f: "abs(x - 0.5)", sides: "1", inside: "x >= 0.25"}.problem(t, 1)
	edge := func(p *patch.Patch, end int) *patch.Face {
		return &patch.Face{Patch: p, End: end, Side: patch.Shape, Value: expr.Int(0)}
	}
	// The faces are at 0.25, 0.5 and 1.
	for name, spoil := range map[string]func(*patch.Layout){
		"":          func(*patch.Layout) {},
		"at a side": func(l *patch.Layout) { l.Faces[2] = edge(l.Patches[1], 1) },
		"at a break": func(l *patch.Layout) {
			l.Faces = []*patch.Face{l.Faces[0], edge(l.Patches[0], 1), edge(l.Patches[1], 0), l.Faces[2]}
		},
		"a wrong limit": func(l *patch.Layout) { l.Faces[0].Value = expr.Int(1) },
	} {
		c, _ := newChecker(problem, handmade(t, problem, zero, one), noClaims(problem))
		spoil(c.layout)
		if failure := c.checkLayout(); (failure == nil) != (name == "") {
			t.Errorf("%q gives %v", name, failure)
		}
	}
}

// Intervals cannot tell these points apart. The first proof knows that one of them is on the side, and so must this one.
func TestAnEndThatIsNotRationalIsKnownByItsFormula(t *testing.T) {
	t.Parallel()
	p := sketch{domain: []string{"0, pi/4"}, f: "2", sides: "0; 0.5"}.problem(t, 1)
	for point, refusal := range map[string]string{"pi/4": "", "pi/4 - 1e-30": "under at"} {
		claims := noClaims(p)
		claims.At = []ValueAt{{[]*expr.Node{parse(t, point)}, [2]float64{0.5, 0.5}}}
		c, _ := newChecker(p, handmade(t, p, zero, one), claims)
		expect(t, c.checkAt(), refusal)
	}
}

// Rounding leaves the inflow open by ±0.5. So the end of the line has the loosest part, which cannot be refined.
func TestAnIntegralIsRefinedPastTheEndOfALine(t *testing.T) {
	t.Parallel()
	p := sketch{domain: line, f: "abs(x^2 - 0.5)", sides: "0; flux (u + 2^50*pi) - 2^50*pi"}.problem(t, 1)
	integralOfF := math.Sqrt2/3 - 1.0/6
	for margin, refusal := range map[float64]string{1e-6: "", -1.01: "through xmin"} {
		claims := noClaims(p)
		claims.Fluxes[0] = &[2]float64{integralOfF - 0.5 - margin, math.Inf(1)}
		c, _ := newChecker(p, handmade(t, p, zero, zero), claims)
		expect(t, c.checkFluxes(), refusal)
	}
}
