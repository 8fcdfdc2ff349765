package jobs

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

var unreservedFunctions = map[string]func(*big.Float) *big.Float{
	"log10": oracle.Log10, "asinh": oracle.Asinh, "erf": oracle.Erf, "erfc": oracle.Erfc,
}

// In these jobs, NAME is something that the job defines, and CALL a function or nothing.
var jobsWithAName = map[string]string{
	"a parameter of a grid": `kind = "enclose"
		parameters = { NAME = 2, twice = "2*NAME" }
		grid.points = [3]
		equation.f = "u + twice*CALL(NAME)"
		boundary.all = "NAME"`,
	"a range": `kind = "enclose"
		parameters.NAME = [1.9, 2.1]
		grid.points = [3]
		equation = { f = "u + NAME", k = "CALL(2)" }
		boundary.all = 0`,
	"a field": `kind = "enclose"
		fields.NAME = "field.csv"
		grid = { points = [3], domain = [[0, "CALL(0.5)^2"]] }
		equation.f = "u + CALL(NAME)"
		boundary.all = 0`,
	"a heading of a linear system": `kind = "linear"
		system = { matrix = "matrix.csv", rhs = "rhs.csv", uncertainty = "CALL(0.5)^2/100" }`,
	"a parameter of a minimum": `kind = "minimize"
		parameters.NAME = 2
		problem = { start = ["NAME"], objective = "(x[1] - CALL(NAME))^2" }`,
	"a variable": `kind = "minimize"
		problem = { names = ["NAME"], start = [1], objective = "(NAME - 2)^2 + CALL(NAME)" }`,
	"a counter": `kind = "minimize"
		problem = { start = [1], objective = "sum(NAME, 1, 3, (x[1] - CALL(NAME))^2)" }`,
	"a column": `kind = "minimize"
		problem = { names = ["a"], start = [1], residual = "y - a*CALL(NAME)", data = "table.csv" }`,
	"a column that is not used": `kind = "minimize"
		problem = { names = ["a"], start = [1], residual = "y - CALL(a)", data = "gaps.csv" }`,
}

func TestAJobMayUseTheNameOfAnUnreservedFunction(t *testing.T) {
	for what, text := range jobsWithAName {
		t.Run(what, func(t *testing.T) {
			answer := func(name, call string) []float64 {
				spell, dir := strings.NewReplacer("NAME", name, "CALL", call).Replace, t.TempDir()
				write(t, dir, "field.csv", "1\n2\n3\n")
				write(t, dir, "matrix.csv", "4,1,0\n1,4,1\n0,1,4\n")
				write(t, dir, "rhs.csv", spell("NAME\n1\n2\n3\n"))
				write(t, dir, "table.csv", spell("NAME,y\n1,2\n2,4.1\n3,5.9\n"))
				write(t, dir, "gaps.csv", spell("NAME,y\n1,0.2\n,0.3\n3,0.4\n"))
				s := trial{text: spell(text), dir: dir}.run(t)
				numbers := slices.Concat(s.lower, s.upper, s.x)
				if s.Search != nil {
					for _, x := range s.X {
						numbers = append(numbers, float64(x))
					}
				}
				return numbers
			}
			for name := range unreservedFunctions {
				for _, call := range []string{"", name} {
					if got, want := answer(name, call), answer("other", call); len(got) == 0 || !slices.Equal(got, want) {
						t.Errorf("named %s, and calling %q: %v, but under another name %v", name, call, got, want)
					}
				}
			}
		})
	}
}

// With one unknown and h = 1, the system is 2·(b − u) = g(u). The oracle chooses b so that u is near 1.5.
func TestUnreservedFunctionsAreEnclosedAndChecked(t *testing.T) {
	const (
		solution  = "1.5"
		mostWidth = 1e-13
	)
	for name, exact := range unreservedFunctions {
		u := oracle.Decimal(solution)
		boundary := oracle.Add(u, oracle.Div(exact(u), oracle.Of(2)))
		text := fmt.Sprintf(`kind = "enclose"
			grid = { points = [1], domain = [[0, 2]] }
			equation.f = "%s(u)"
			boundary.all = "%.60f"`, name, boundary)
		for _, set := range []string{
			"", "solver.method=red-black; solver.start=[1, 2]",
			"solver.method=zebra; solver.start=[1, 2]; solver.jacobian=slope",
		} {
			c := trial{text: text, set: set}
			s := c.proved(t)
			s.holds(t, solution)
			if width := float64(s.Probes[0].Upper - s.Probes[0].Lower); math.IsNaN(width) || width > mostWidth {
				t.Errorf("%s with %q: the width is %v", name, set, width)
			}
			if v := check(t, c.save(t)); !v.Proved {
				t.Errorf("%s with %q: %+v", name, set, v)
			}
		}
	}
}
