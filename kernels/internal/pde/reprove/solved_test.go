package reprove

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/equation"
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/spline"
	"github.com/pincer/pincer/kernels/interval"
)

// A result is all that the first proof says of a problem.
type result struct {
	problem     *grid.Problem
	certificate *spline.Certificate
	claims      *Claims
}

func ends(x interval.Interval) [2]float64 { return [2]float64{x.Lo, x.Hi} }

func solve(t testing.TB, s sketch, points int, tolerance float64, integrands ...string) result {
	p := s.problem(t, points)
	r := &equation.Request{System: grid.Discretise(p), At: make([][]*expr.Node, 1)}
	r.Goal.Tolerance = tolerance
	for _, a := range p.Axes {
		r.At[0] = append(r.At[0], expr.Add(a.From, expr.Mul(expr.Sub(a.To, a.From), parse(t, "0.3"))))
	}
	for _, text := range integrands {
		r.Integrands = append(r.Integrands, parse(t, text))
	}
	o, err := equation.Solve(locallink.Alone(), r)
	if err != nil || !o.Exists {
		t.Fatalf("the first proof failed: %v %s", err, o.Reason)
	}
	c, summary := noClaims(p), o.Summary
	r.System.Points.Rows(func(first grid.Point) bool {
		n := r.System.Points.Offset(first)
		o.Bounds.Read(first, c.Lower[n:n+points+2], c.Upper[n:n+points+2])
		return true
	})
	c.Minimum, c.Maximum, c.Mean = ends(summary.Minimum), ends(summary.Maximum), ends(summary.Mean)
	c.MaxWidth = &summary.Width
	c.At = []ValueAt{{r.At[0], ends(summary.At[0])}}
	for i, text := range integrands {
		c.Integrals = append(c.Integrals, Integral{text, r.Integrands[i], ends(summary.Integrals[i])})
	}
	for side, flux := range summary.Fluxes {
		c.Fluxes[side] = new(ends(flux))
	}
	return result{p, o.Certificate, c}
}

func TestWhatTheFirstProofSaysIsAccepted(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		sketch
		tolerance float64
		integrand string
	}{
		"Bratu":     {sketch{domain: line, f: "-3*exp(u)", sides: "0"}, 1e-10, "sqrt(u)"},
		"dead core": {sketch{domain: line, f: "25*sqrt(u)", sides: "flux 0; 1"}, 1e-5, "sqrt(u)"},
		"k(u)":      {sketch{domain: []string{"0, pi"}, k: "1 + u^2", f: "-1", sides: "0; 0.1"}, 1e-8, "u*cos(x)"},
		"velocity":  {sketch{domain: line, f: "u - 1", velocity: "30*(1 + x)", sides: "0"}, 1e-8, "u^2"},
		"sphere":    {sketch{domain: line, geometry: 2, f: "9*u", sides: "flux 0; flux 2 - u^4"}, 1e-8, "abs(u - 0.4)"},
		"ranges":    {sketch{domain: line, k: "p", f: "-p*exp(u)/2", sides: "p/9; flux -p*u"}, 1, "(u - p/3)^2"},
		"tube": {
			sketch{domain: []string{"0.1, 1"}, geometry: 1, k: "if(x < 0.4, 10, 1 + x)", f: "-1", sides: "1; 0"},
			1e-8, "if(x < 0.7, u, 0)",
		},
		"square": {sketch{domain: square, f: "u + u^2", sides: "1"}, 1e-3, "u"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := solve(t, test.sketch, 7, test.tolerance, test.integrand)
			expect(t, Check(r.problem, r.certificate, r.claims), "")
		})
	}
}

// Each end of each claim is moved past the middle, near which the true value lies.
func TestEachFalsifiedClaimIsRefused(t *testing.T) {
	t.Parallel()
	r := solve(t, sketch{domain: line, f: "-2*exp(u)", sides: "0; flux -9*u"}, 3, 1e-6, "u^2")
	c, _ := newChecker(r.problem, r.certificate, r.claims)
	claims := r.claims
	for words, test := range map[string]struct {
		lo, hi *float64
		step   func() *Failure
	}{
		"saved bounds": {&claims.Lower[2], &claims.Upper[2], c.checkSaved},
		"under at":     {&claims.At[0].Bounds[0], &claims.At[0].Bounds[1], c.checkAt},
		"maximum":      {&claims.Maximum[0], &claims.Maximum[1], c.checkExtremes},
		"mean":         {&claims.Mean[0], &claims.Mean[1], c.checkMean},
		"integral u^2": {&claims.Integrals[0].Bounds[0], &claims.Integrals[0].Bounds[1], c.checkIntegrals},
		"through xmin": {&claims.Fluxes[0][0], &claims.Fluxes[0][1], c.checkFluxes},
		"through xmax": {&claims.Fluxes[1][0], &claims.Fluxes[1][1], c.checkFluxes},
	} {
		lo, hi := *test.lo, *test.hi
		expect(t, test.step(), "")
		*test.lo = (lo + hi) / 2
		expect(t, test.step(), words)
		*test.lo, *test.hi = lo, (lo+hi)/2
		expect(t, test.step(), words)
		*test.hi = hi
	}
	claims.Lower[0] = math.SmallestNonzeroFloat64
	if failure := c.checkSaved(); failure == nil || !slices.Equal(failure.Index, []int{0}) {
		t.Errorf("a bound just above the side's value gives %v", failure)
	}
}

func TestEachSpoiledCoefficientIsRefused(t *testing.T) {
	t.Parallel()
	r := solve(t, sketch{domain: line, f: "-3*exp(u)", sides: "0"}, 1, 1e-6)
	n := r.certificate.Mesh.Len()
	for _, i := range []int{0, 1, n / 2, n - 1} {
		for name, shift := range map[string]float64{"lower": -1e-4, "upper": 1e-4} {
			t.Run(fmt.Sprint(name, i), func(t *testing.T) {
				spoiled := *r.certificate
				s := map[string]*spline.Spline{"lower": &spoiled.Lower, "upper": &spoiled.Upper}[name]
				s.Head = slices.Clone(s.Head)
				s.Head[i] += shift
				expect(t, Check(r.problem, &spoiled, noClaims(r.problem)), "the "+name+" spline is not proved a")
			})
		}
	}
}
