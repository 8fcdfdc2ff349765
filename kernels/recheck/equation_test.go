package recheck

import (
	"math/big"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
	"github.com/pincer/pincer/kernels/internal/arith/exact"
)

func parse(t *testing.T, text string) *syntax.Tree {
	t.Helper()
	tree, err := syntax.Parse(text, syntax.Scope{Names: []string{"u", "a"}}, syntax.Value)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// line has one unknown, between two points with the value a.
func line(t *testing.T, k, velocity, f string, a ...string) *Problem {
	t.Helper()
	side, values := Side{Value: parse(t, "a")}, []*syntax.Tree{}
	for _, text := range a {
		values = append(values, parse(t, text))
	}
	return &Problem{
		Axes: []Axis{{Points: 1, Sides: [2]Side{side, side}}}, Parameters: []Parameter{{"a", values}},
		K: parse(t, k), F: parse(t, f), Velocity: []*syntax.Tree{parse(t, velocity)},
	}
}

func TestAnOutflowIsBoundedOverAllValuesOfTheNeighbour(t *testing.T) {
	const samples = 32
	for _, k := range []string{"1 + u/9", "exp(3*u)", "exp(-3*u)", "1.1 + sin(9*u)", "0.1 + abs(u - 1)"} {
		for _, velocity := range []string{"0", "7"} {
			for f := range newSystem(line(t, k, velocity, "0", "0")).faces(1) {
				for _, own := range []*exact.Number{exact.Int(0), exact.Int(2)} {
					other := exact.Between(big.NewFloat(0), big.NewFloat(2))
					above := thin(f.boundOutflow(boxEnd{0, thin}, own, other, 2).Hi())
					below := thin(f.boundOutflow(boxEnd{1, thin}, own, other, 2).Lo())
					for i := range samples + 1 {
						phi := f.outflow(own, exact.Double(2*float64(i)/samples))
						if exact.Less(above, phi) || exact.Less(phi, below) {
							t.Errorf("k = %s, b = %s: %v is not in [%v, %v]", k, velocity, phi.Lo(), below.Lo(), above.Hi())
						}
					}
				}
			}
		}
	}
}

func TestSignsAtTheCornersAreNotEnough(t *testing.T) {
	for _, c := range []struct {
		*Problem
		lo, hi float64
		holds  bool
	}{
		// Here k·(u − a) = 1, with u in the bounds at both ends of the range, but not for a = 0.85.
		{line(t, "1 - 0.9*exp(-(14*(u - 1.41))^2)", "0", "-8", "0", "1"), 0.9, 2.1, false},
		{line(t, "1 - 0.01*exp(-(14*(u - 1.41))^2)", "0", "-8", "0", "1"), 0.9, 2.1, true},
		// Here F jumps over 0 at u = 1.
		{line(t, "if(u < 0.5, 0.5, 2)", "0", "-8", "0"), 0.5, 1.5, false},
		{line(t, "if(u < 0.5, 1, 2*u)", "0", "-8", "0"), 0.5, 1.5, true},
		{line(t, "1", "0", "if(u < 1, -9, -7)", "0"), 0.5, 1.5, false},
	} {
		ends := [2]float64{c.lo, c.hi}
		claims := &Claims{
			Lower: []float64{0, c.lo, 0}, Upper: []float64{1, c.hi, 1}, Minimum: ends, Maximum: ends, Mean: ends,
		}
		if failure := Grid(c.Problem, claims); (failure == nil) != c.holds {
			t.Errorf("%+v: got %v", c, failure)
		}
	}
}
