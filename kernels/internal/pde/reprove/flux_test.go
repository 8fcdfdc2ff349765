package reprove

import (
	"math"
	"testing"

	"github.com/pincer/pincer/kernels/grid"
	made "github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

// The bounds are u ± reach·w. What follows from them is the true flux ± reach·r, where
//
//	r = ∫ |∇ₓ·(k·∇φ + b·φ)|·w + ∮ |the jump of (k·∇φ + b·φ)·n − φ·∂g/∂u|·w,
//
// which was found by the midpoint rule. So no term in e can be missing.
func TestTheFluxOfASideThatIsApartIsDecidedCloseToWhatFollows(t *testing.T) {
	t.Parallel()
	const (
		reach = 1e-4
		near  = 0.002 // of r
		frame = "x < 0.25 or x > 0.5 or y < 0.5 or y > 0.75"
		roof  = "4 - x^2 - y^2 - (abs(x - 0.25) + abs(x - 0.5) + abs(y - 0.5) + abs(y - 0.75))/16"
	)
	type flux struct{ value, r float64 }
	for name, test := range map[string]struct {
		made.Sketch
		u, w   string
		fluxes map[int]flux
	}{
		"a gap in a line": {
			made.Sketch{Inside: "x < 0.25 or x > 0.5", K: "1 + x", F: "2 + 4*x", Sides: "x^2"},
			"x^2", "1",
			map[int]flux{0: {0, 10}, 1: {4, 8}, patch.Shape: {-0.875, 18}},
		},
		"k(x, y, u) and a velocity": {
			made.Sketch{
				Domain: made.Square, Inside: frame, K: "1 + x + 2*y + u/4", Velocity: "-x - y; -x*y",
				F: "3.5 + x + y + x*y", Sides: "x + y",
			},
			"x + y", roof,
			map[int]flux{patch.Shape: {-3.5 / 16, 142.21}},
		},
		"a ring in a rod with a Robin side": {
			made.Sketch{
				Geometry: grid.Cylindrical, Domain: made.Square, Inside: frame, Velocity: "-x; -1",
				F: "2*x^2*y + 3*x^2 + 4*y + 5", Sides: "0; flux 2 + 2*y + 3*(1 + 2*y - u); x^2 + y + x^2*y",
			},
			"x^2 + y + x^2*y", roof + " - x/4",
			map[int]flux{2: {-1.5 * math.Pi, 62.289}, 3: {1.5 * math.Pi, 67.769}, patch.Shape: {-39 * math.Pi / 128, 135.5}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			space := made.NewSpace(test.Sketch)
			claims := noClaims(space.Layout.Problem)
			c, _ := newChecker(space.Layout.Problem, space.Around(test.u, test.w, reach, reach), claims)
			for side, f := range test.fluxes {
				wide, narrow := reach*f.r*(1+near), reach*f.r*(1-near)
				for radii, refusal := range map[[2]float64]string{
					{wide, wide}: "", {narrow, math.Inf(1)}: fluxNames[side], {math.Inf(1), narrow}: fluxNames[side],
				} {
					claims.Fluxes[side] = &[2]float64{f.value - radii[0], f.value + radii[1]}
					expect(t, c.checkFluxes(), refusal)
				}
				claims.Fluxes[side] = nil
			}
		})
	}
}

// The first shape has only the point (0.5, 0) in common with ymin.
func TestNoFluxIsProvedOfSidesThatShareAPoint(t *testing.T) {
	t.Parallel()
	for inside, refusal := range map[string]string{"x < 0.5 or y > 0.5": "the flux through", "x < 0.5 or y < 0.5": ""} {
		p := sketch{domain: square, f: "0", sides: "flux 0; flux 0; 0; flux 0", inside: inside}.problem(t, 1)
		for _, side := range []int{2, patch.Shape} {
			claims := noClaims(p)
			claims.Fluxes[side] = &[2]float64{-1e9, 1e9}
			c, _ := newChecker(p, handmade(t, p, zero, one), claims)
			expect(t, c.checkFluxes(), refusal)
		}
	}
}
