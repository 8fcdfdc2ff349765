package jobs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A stableProblem has an f that is continuous and never falls between two constants,
// which are a subsolution and a supersolution.
type stableProblem struct {
	text         string
	lower, upper float64
	mostWidth    float64 // relative to the solution
}

// decades draws a number from 10^-half to 10^half.
func decades(r *rand.Rand, half float64) string {
	return fmt.Sprintf("%.3g", math.Pow(10, half*(2*r.Float64()-1)))
}

// drawRate returns a rate that rises with u from 0 at u = 0 to the size S, and whether it does so for negative u too.
func drawRate(r *rand.Rand) (rate string, isOdd bool) {
	k, p := decades(r, 6)+"*S", fmt.Sprintf("%.2g", 0.2*math.Pow(25, r.Float64()))
	steepness := fmt.Sprintf("%.3g", math.Pow(10, 4.5*r.Float64()-2))
	rates := []string{
		"u/(K + u)", "u/(K + u)", "u^2/((K)^2 + u^2)", "(u/S)^P/((K/S)^P + (u/S)^P)", "1 - exp(-u/(K))", "log(1 + u/(K))",
		"(u/S)^P", "(u/S)^P", "(u/S)^P", "abs(u/S)^P", "max(u/S, 0)^P", "if(u > 0, (u/S)^P, 0)", "sqrt(u/S)", "min(u/(K), 1)",
		"(1 + x/L)*(u/S)^P", "u/S*exp(B*u/S)",
		"tanh(u/(K))", "sinh(B*u/S)", "exp(B*u/S) - 1", "(u/S)^3",
	}
	const oddRates = 4
	at := r.IntN(len(rates))
	return strings.NewReplacer("K", k, "P", p, "B", steepness).Replace(rates[at]), at >= len(rates)-oddRates
}

func drawStable(r *rand.Rand) stableProblem {
	size := oneOf(r, "1", decades(r, 6))
	rate, isOdd := drawRate(r)
	dim := oneOf(r, 1, 1, 1, 1, 2, 2, 3)
	geometry := oneOf(r, []string{"cartesian", "cylindrical", "spherical"}[:4-dim]...)
	var points, domain []string
	for axis := range dim {
		points = append(points, fmt.Sprint(1+r.IntN([]int{oneOf(r, 30, 400, 3000), oneOf(r, 12, 40, 90), 12}[dim-1])))
		domain = append(domain, oneOf(r, `[0, "L"]`, `[0, "L"]`, []string{`["L/3", "L"]`, `["-L", "L"]`}[min(axis, 1)]))
	}
	robin := fmt.Sprintf(`{ transfer = "%s*D/L", ambient = "S" }`, decades(r, 4))
	boundary := "all = " + oneOf(r, `"S"`, "{ flux = 0 }", robin) + "\nxmax = " + oneOf(r, `"S"`, `"S"`, robin)
	p := stableProblem{mostWidth: 1e-12}
	if strings.Contains(rate, "1 - exp") || strings.Contains(rate, ") - 1") || strings.Contains(rate, "log(1 +") {
		p.mostWidth = 1e-6 // for a small u, the formula itself loses digits
	}
	p.upper, _ = strconv.ParseFloat(size, 64) // it was printed from one
	if geometry == "cartesian" && r.IntN(3) == 0 {
		boundary += "\nxmin = 0"
		if isOdd {
			boundary = strings.Replace(boundary, "xmin = 0", `xmin = "-S"`, 1)
			p.lower = -p.upper
		}
	}
	p.text = fmt.Sprintf(`kind = "enclose"
[parameters]
S = %s
L = %s
D = %s
[grid]
points = [%s]
domain = [%s]
geometry = %q
[equation]
k = "D"
f = "%s*D*S/L^2*(%s)"
[boundary]
%s
`, size, oneOf(r, "1", decades(r, 6)), oneOf(r, "1", decades(r, 9)), strings.Join(points, ", "), strings.Join(domain, ", "),
		geometry, decades(r, 6), rate, boundary)
	return p
}

func TestTheDefaultProvesWhatIsStable(t *testing.T) {
	first, problems := fromEnvironment(t, "PINCER_SEED", 0), fromEnvironment(t, "PINCER_PROBLEMS", cases(1000))
	for seed := first; seed < first+problems; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(15, uint64(seed)))
			p := drawStable(r)
			s := trial{text: p.text, ranks: oneOf(r, 1, 1, 1, 3)}.proved(t)
			least, greatest := s.Minimum.Interval(), s.Maximum.Interval()
			size := max(-slices.Min(s.lower), slices.Max(s.upper))
			if least.Hi < p.lower*(1+1e-15) || greatest.Lo > p.upper*(1+1e-15) || float64(s.MaxWidth) > p.mostWidth*size {
				t.Errorf("%s%s", s.Text(), p.text)
			}
		})
	}
}
