package quantity

import (
	"testing"

	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

const (
	// frame leaves out a hole of the unit square, and roof is a barrier with a ridge on each of its breaks.
	frame = "x < 0.25 or x > 0.5 or y < 0.5 or y > 0.75"
	roof  = "4 - x^2 - y^2 - (abs(x - 0.25) + abs(x - 0.5) + abs(y - 0.5) + abs(y - 0.75))/16"
	// vault is such a barrier for breaks at x = 0.5 and y = 0.5.
	vault = "4 - x^2 - y^2 - abs(x - 0.5)/8 - abs(y - 0.5)/8"
)

// sidesApart have sides that need the multilinear weight. The flux into a hole is −∫∇·(k∇u) over it.
var sidesApart = map[string]handmade.Known{
	"a gap in a line": {
		Sketch: sketch{Inside: "x < 0.25 or x > 0.5", K: "1 + x", Velocity: "-1", F: "2 + 6*x", Sides: "x^2"},
		U:      "x^2", W: "2 - x^2", Fluxes: "0; 4", Shape: "0.625 - 1.5", Together: "3.125",
	},
	"a layered shell around a core": {
		Sketch: sketch{
			Geometry: grid.Spherical, Inside: "x > 0.25", K: "if(x < 0.5, 2, 1)", F: "12", Sides: "0; max(x^2, 2*x^2 - 0.25)",
		},
		U: "max(x^2, 2*x^2 - 0.25)", W: "3 - x^2 - x/16 - 2*max(x - 0.5, 0)", Fluxes: "; 16*pi", Shape: "-pi/4",
		Together: "15.75*pi",
	},
	"k(x, y, u) and a velocity": {
		Sketch: sketch{
			Domain: handmade.Square, Inside: frame, K: "1 + x + 2*y + u/4", Velocity: "-x - y; -x*y",
			F: "3.5 + x + y + x*y", Sides: "x + y",
		},
		U: "x + y", W: roof, Shape: "-3.5/16", Together: "3.5*15/16",
	},
	"a ring in a rod with a Robin side": {
		Sketch: sketch{
			Geometry: grid.Cylindrical, Domain: handmade.Square, Inside: frame, Velocity: "-x; -1",
			F: "2*x^2*y + 3*x^2 + 4*y + 5", Sides: "0; flux 2 + 2*y + 3*(1 + 2*y - u); x^2 + y + x^2*y",
		},
		U: "x^2 + y + x^2*y", W: roof + " - x/4", Fluxes: "0; 6*pi; -1.5*pi; 1.5*pi", Shape: "-39*pi/128",
		Together: "-39*pi/128",
	},
	"a notch that touches one of two sides": {
		Sketch: sketch{
			Domain: handmade.Square, Inside: "x < 0.5 or y < 0.5", F: "2",
			Sides: "x^2; x^2; flux 0; flux 9*(x^2 - u); x^2",
		},
		U: "x^2", W: vault + " - y/4", Fluxes: "0; ; 0; 0", Together: "1.5",
	},
	"a notch in a cube": {
		Sketch: sketch{
			Domain: handmade.Cube, Inside: "x < 0.5 or y < 0.5 or z < 0.5", F: "2",
			Sides: "x^2 + x; flux 3 + 9*(2 - u); flux 0; flux 9*(x^2 + x - u); flux 0; flux 9*(x^2 + x - u); x^2 + x",
		},
		U: "x^2 + x", W: vault + " + 2 - z^2 - abs(z - 0.5)/8 - y/4 - z/4", Fluxes: "-1; 2.25; 0; 0; 0; 0", Shape: "0.5",
		Together: "-0.5",
	},
}

// Bounds of u ± reach·w leave a flux open by at least ± reach·r, where
//
//	r = ∫ |∇ₓ·(k·∇φ + b·φ)|·w + ∮ |the jump of (k·∇φ + b·φ)·n − φ·∂g/∂u|·w.
//
// These are some r, by side, as the midpoint rule gives them. Narrower bounds lack a term in e.
var leastRadii = map[string]map[int]float64{
	"a ring in a rod with a Robin side": {2: 62.289, 3: 67.769, patch.Shape: 135.5},
	"k(x, y, u) and a velocity":         {patch.Shape: 142.21},
}

func TestEachSideThatIsApartHasItsFlux(t *testing.T) {
	const (
		gain = 1000  // of Green's formula: the sizes of the barrier, k, ∇φ and the measure
		near = 0.001 // of a radius
	)
	for name, known := range sidesApart {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			space := handmade.NewSpace(known.Sketch)
			fluxes := integrate(t, 2, prove(t, space, space.Around(known.U, known.W, thin, thin))).fluxes
			expectFluxes(t, fluxes, known, gain*thin)
			for side, r := range leastRadii[name] {
				if got := fluxes[side].Width() / 2 / thin; got < r*(1-near) {
					t.Errorf("flux %d has the radius %v, and not %v", side, got, r)
				}
			}
		})
	}
}

// The first shape has only the point (0.5, 0) in common with ymin.
func TestSidesThatShareAPointAreNotApart(t *testing.T) {
	for inside, want := range map[string]bool{"x < 0.5 or y > 0.5": false, "x < 0.5 or y < 0.5": true} {
		l := sketch{Domain: handmade.Square, Inside: inside, Sides: "flux 0; flux 0; 0; flux 0; 1"}.Layout()
		if got := [2]bool{isApart(l, 2), isApart(l, patch.Shape)}; got != [2]bool{want, want} {
			t.Error(inside, got)
		}
	}
}
