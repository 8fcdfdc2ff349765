package quantity

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/signs"
	"github.com/pincer/pincer/kernels/interval"
)

// at takes a list of coordinates for each axis.
func at(p *signs.Proof, lists ...string) Values {
	coordinates := make([][]Coordinate, len(lists))
	for axis, list := range lists {
		for _, x := range handmade.Formulas(list) {
			coordinates[axis] = append(coordinates[axis], Constant(x))
		}
	}
	return At(p, coordinates)
}

// Outside a shape, these problems have the formula of their solution as the value.
func TestTheValuesAndExtremesOfKnownSolutions(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	forKnownProblems(t, func(t *testing.T, known handmade.Known, p *signs.Proof, width float64) {
		minimum, maximum := Extremes(p)
		summary := strings.Split(known.Summary, "; ")
		expect(t, "the minimum", minimum, summary[0], 1.1*width)
		expect(t, "the maximum", maximum, summary[1], 1.1*width)

		// The tenths of each axis have its ends, breaks and knots among them.
		var coordinates [][]Coordinate
		for _, a := range p.Cover().Layout.Problem.Axes {
			var along []Coordinate
			for _, part := range append(random.Perm(11), -1) {
				fraction := big.NewRat(int64(part), 10)
				if part < 0 {
					fraction = big.NewRat(int64(len(known.U)), 97)
				}
				along = append(along, Constant(expr.Add(a.From, expr.Mul(expr.Sub(a.To, a.From), expr.Rational(fraction)))))
			}
			coordinates = append(coordinates, along)
		}
		solution := handmade.Formula(known.U)
		for i, got := range At(p, coordinates).Bounds {
			var point []float64
			for _, along := range coordinates {
				point = append(point, along[i%len(along)].Value.Mid())
				i /= len(along)
			}
			if u := handmade.Value(solution, point); !(got.Lo-4*roundoff <= u && u <= got.Hi+4*roundoff && got.Width() <= width) {
				t.Fatalf("u is %v at %v, and its bounds are %v", u, point, got)
			}
		}
	})
}

// The solution x/3 + 1/7 is rational at rational points, and the bounds are a few roundings wide.
func TestBoundsHoldToTheLastPlace(t *testing.T) {
	space := handmade.NewSpace(sketch{Domain: "0.1, 0.7", Sides: "0.1/3 + 1/7; 0.7/3 + 1/7"})
	p := prove(t, space, space.Around("x/3 + 1/7", "0.001 + (x - 0.1)*(0.7 - x)", 1e-9, 1e-9))
	const points = 2*mostInStrip + 11
	coordinates := make([]Coordinate, points+1)
	for i := range coordinates {
		coordinates[i] = Constant(expr.Rational(big.NewRat(int64(points+6*i), 10*points)))
	}
	values := At(p, [][]Coordinate{coordinates})
	for i, got := range values.Bounds {
		u := new(big.Rat).Add(big.NewRat(int64(points+6*i), 30*points), big.NewRat(1, 7))
		isSide := i == 0 || i == points
		if new(big.Rat).SetFloat64(got.Lo).Cmp(u) > 0 || new(big.Rat).SetFloat64(got.Hi).Cmp(u) < 0 ||
			values.Given[i] != isSide || got.Width() > 2e-10 || isSide && got.Width() > 1e-16 {
			t.Fatalf("point %d has %v, and is given: %v", i, got, values.Given[i])
		}
	}
}

func TestPointsOnSidesOnJumpsAndOutside(t *testing.T) {
	unit := interval.Interval{Hi: 1}
	for name, test := range map[string]struct {
		sketch
		given map[[2]string]interval.Interval
		free  [][2]string
	}{
		"corners": {
			sketch{Sides: "1; 0; if(x < 0.5, 0.25, 0.5); flux -u"},
			map[[2]string]interval.Interval{
				{"0", "0"}: {Lo: 0.25, Hi: 1}, {"0.5", "0"}: {Lo: 0.25, Hi: 0.5}, {"0.5 - 1e-30", "0"}: interval.Point(0.25),
				{"0.5 + 1e-30", "0"}: interval.Point(0.5), {"0", "1"}: interval.Point(1), {"0", "1e-400"}: interval.Point(1),
			},
			[][2]string{{"1e-400", "0.5"}, {"0.5", "1"}, {"1 - 1e-30", "0.5"}},
		},
		"a jump that no rational is on": {
			sketch{Sides: "0; 0; if(x < 1/pi, 1, 0); 0"},
			map[[2]string]interval.Interval{{"0.3183", "0"}: interval.Point(1), {"0.3184", "0"}: interval.Point(0)},
			[][2]string{{"0.25/atan(1)", "0"}},
		},
		"an L": {
			sketch{Inside: "x < 0.5 or y < 0.5", Sides: "0; 0; 0; 0; 1"},
			map[[2]string]interval.Interval{
				{"0.5", "0.5"}: interval.Point(1), {"0.7", "0.7"}: interval.Point(1), {"1", "1"}: interval.Point(1),
				{"0.5", "1"}: unit, {"0.5 + 1e-30", "0.7"}: interval.Point(1), {"1", "0.2"}: interval.Point(0),
			},
			[][2]string{{"0.5", "0.2"}, {"0.5 - 1e-30", "0.7"}},
		},
		"a slit": {
			sketch{Inside: "x < 0.5 or x > 0.5 or y < 0.5", Sides: "0; 0; 0; 0; 1"},
			map[[2]string]interval.Interval{
				{"0.5", "0.5"}: interval.Point(1), {"0.5", "0.7"}: interval.Point(1), {"0.5", "1"}: unit,
			},
			[][2]string{{"0.5", "0.5 - 1e-30"}, {"0.7", "0.5"}},
		},
	} {
		test.Domain = handmade.Square
		space := handmade.NewSpace(test.sketch)
		barrier := "12 - x^2 - y^2" // with a ridge on each break
		for axis, breaks := range space.Layout.Breaks {
			for _, b := range breaks[1 : len(breaks)-1] {
				barrier += fmt.Sprintf(" - abs(%c - %v)/8", 'x'+axis, b.Value.Mid())
			}
		}
		c := space.Around("0.5", barrier, 1, 1)
		c.Range = unit
		p := prove(t, space, c)
		for point, want := range test.given {
			if got := at(p, point[:]...); got.Bounds[0] != want || !got.Given[0] {
				t.Errorf("%s: %v has %v, instead of the given %v", name, point, got, want)
			}
		}
		for _, point := range test.free {
			if got := at(p, point[:]...); got.Bounds[0] != unit || got.Given[0] {
				t.Errorf("%s: %v has %v, instead of the range", name, point, got)
			}
		}
		minimum, maximum := Extremes(p)
		expect(t, name+": the minimum", minimum, "0", 0)
		expect(t, name+": the maximum", maximum, "1", 0)
	}
}

// The second point is not proved to be on the edge, and the last is outside the box.
func TestPointsOutsideAShapeHaveTheValueThere(t *testing.T) {
	space := handmade.NewSpace(sketch{Inside: "x < 1/pi", Sides: "0; if(x < 0.9, 0, 5)"})
	p := prove(t, space, space.Around("0", "2 - x^2", thin, thin))
	got := at(p, "0.1; 0.25/atan(1); 0.5; 0.95; 2")
	for i, want := range []string{"0", "0", "0", "5", ""} {
		expect(t, fmt.Sprint("point ", i), got.Bounds[i], want, 5*thin)
	}
	if got.Given[0] || got.Given[1] || !got.Given[2] {
		t.Errorf("the points are given: %v", got.Given)
	}
}

// The extremes lie inside cells, on a ridge, and in the lesser of two nearly equal dips.
func TestTheSearchForAnExtremeLosesNoCell(t *testing.T) {
	const quartic = "(x - 0.23)^2*(x - 0.81)^2"
	for name, test := range map[string]struct {
		sketch
		u, minimum string
		width      float64
	}{
		"a bowl":   {sketch{Domain: handmade.Square, F: "4"}, "(x - 0.41)^2 + (y - 0.93)^2 - 1", "-1", 1e-8},
		"a trough": {sketch{Domain: handmade.Square, F: "4"}, "(x + y - 0.77)^2 - 1", "-1", 1e-4},
		"a ball":   {sketch{Domain: handmade.Cube, F: "6"}, "(x - 0.41)^2 + (y - 0.93)^2 + (z - 0.1)^2", "0", 1e-8},
		"two dips": {
			sketch{F: "2*(x - 0.23)^2 + 8*(x - 0.23)*(x - 0.81) + 2*(x - 0.81)^2 + 2e-6"},
			quartic + " + 1e-6*(x - 0.81)^2", "0", 1e-8,
		},
	} {
		for _, sign := range []string{"", "-"} {
			s := test.sketch
			s.F, s.Sides = sign+"("+s.F+")", sign+"("+test.u+")"
			space := handmade.NewSpace(s)
			got, maximum := Extremes(prove(t, space, space.Around(s.Sides, "2 - x^2", 1e-9, 1e-9)))
			if sign == "-" {
				got = maximum.Neg()
			}
			expect(t, sign+name, got, test.minimum, test.width)
		}
	}
}

// With equal coefficients a spline is exactly that constant, so each result must reach it, however it is rounded.
func TestNothingIsNarrowerThanTheSplines(t *testing.T) {
	space := handmade.NewSpace(sketch{Domain: "0.1, 0.7", F: "u", Sides: "flux -u", Integrands: "u/0.6"})
	c, band := space.Between("0", "0"), interval.Interval{Lo: -0.3, Hi: 0.7}
	for i := range c.Mesh.Len() {
		c.Lower.Head[i], c.Upper.Head[i] = band.Lo, band.Hi
	}
	p := prove(t, space, c)
	minimum, maximum := Extremes(p)
	all := integrate(t, 3, p)
	results := append(at(p, "0.1; 0.11; 1/3; 0.5; 0.69; 0.7").Bounds, minimum, maximum, all.mean, all.own[0])
	for _, box := range p.Boxes(0) {
		results = append(results, box[grid.U])
	}
	for i, got := range results {
		if !band.Within(got) || got.Width() > 1+1e-11 {
			t.Errorf("result %d is %v", i, got)
		}
	}
}

func TestExtremesHoldForEveryValueOfAParameter(t *testing.T) {
	space := handmade.NewSpace(sketch{Sides: "p; -p"})
	minimum, maximum := Extremes(prove(t, space, space.Around("0", "3 - x^2", 1, 1)))
	expect(t, "the minimum", minimum, "-p", 2.1)
	expect(t, "the maximum", maximum, "p", 2.1)
}

// A coordinate that is a range stands in for one that rounding cannot place: here it spans knots, and the break at 0.4.
func TestAnUncertainPointHoldsAllItsPlaces(t *testing.T) {
	known := handmade.KnownProblems["layers"]
	space := handmade.NewSpace(known.Sketch)
	p := prove(t, space, space.Around(known.U, known.W, thin, thin))
	for i, got := range at(p, "0.2*p; 0.35*p; 0.7*p").Bounds {
		want := []interval.Interval{{Lo: 0.2, Hi: 0.25}, {Lo: 0.35, Hi: 0.7}, {Lo: 2.8, Hi: 4.2}}[i]
		if !want.Within(got) || !got.IsBounded() {
			t.Errorf("point %d has %v, which misses some of %v", i, got, want)
		}
	}
}

// The break is no double, and the points are the doubles next to it and numbers that lie nearer.
func TestARowOfPointsIsPlacedExactlyAtAJump(t *testing.T) {
	space := handmade.NewSpace(sketch{Domain: handmade.Square, Sides: "0; 0; if(x < 0.1, 1, 0); 0"})
	p := prove(t, space, space.Around("0", "9 - x^2 - y^2 - abs(x - 0.1)", 1, 1))
	doubles := handmade.Formula("0.1").Value
	row := []Coordinate{Constant(expr.Number(doubles.Lo))}
	for _, x := range append(handmade.Formulas("0.1 - 1e-30; 0.1; 0.1 + 1e-30"), expr.Number(doubles.Hi)) {
		row = append(row, Constant(x))
	}
	got := At(p, [][]Coordinate{row, {Constant(expr.Int(0))}}).Bounds
	if want := []interval.Interval{{Lo: 1, Hi: 1}, {Lo: 1, Hi: 1}, {Hi: 1}, {}, {}}; !slices.Equal(got, want) {
		t.Errorf("the row has %v", got)
	}
}

// The least value is at x = 0, in a box that is soon left behind. The dip at 0.53 is a little higher, and is searched on.
func TestTheSearchRemembersTheBoxesThatItLeaves(t *testing.T) {
	const u = "x^2*((x - 0.53)^2 + 1e-7)"
	space := handmade.NewSpace(sketch{F: "12*x^2 - 6.36*x + 2*0.53^2 + 2e-7", Sides: "0; " + u})
	for _, above := range []float64{1e-8, 1e-6, 1e-5, 1e-4} {
		minimum, _ := Extremes(prove(t, space, space.Around(u, "2 - x^2", 1e-10, above)))
		expect(t, above, minimum, "0", 3*above)
	}
}
