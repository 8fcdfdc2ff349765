package handmade

import "github.com/pincer/pincer/kernels/grid"

// A Known is a problem with exactly one solution, which has a closed form.
type Known struct {
	Sketch
	U string
	// W is a positive, strict supersolution of the linearised problem. On an axis it has the tip of a cone.
	W string
	// Summary lists the minimum, the maximum and the mean. Fluxes lists those from xmin on, and Shape and Together
	// are the other two. One that is not bounded on its own is left empty.
	Summary, Fluxes, Shape, Together string
}

// KnownProblems have, between them, every term of the equation and every kind of face.
var KnownProblems = map[string]Known{
	"cubic": {
		Sketch: Sketch{Domain: "0, 2", F: "u^3 - sin(x)^3 - sin(x)", Sides: "0; sin(2)"},
		U:      "sin(x)", W: "5 - x^2", Summary: "0; 1; (1 - cos(2))/2", Fluxes: "-1; cos(2)",
	},
	"falling f": {
		Sketch: Sketch{Domain: "0, 2", F: "-u", Sides: "0; sin(2)"},
		U:      "sin(x)", W: "cos(1.2*(x - 1))", Summary: "0; 1; (1 - cos(2))/2", Fluxes: "-1; cos(2)",
	},
	"Robin": {
		Sketch: Sketch{K: "1 + x", Velocity: "2 + x", F: "2 - 2*x^2", Sides: "0; flux 5 - u"},
		U:      "x^2", W: "1 + x", Summary: "0; 1; 1/3", Fluxes: "0; 4",
	},
	"drift": {
		Sketch: Sketch{K: "1 + 9*x", Velocity: "10 + 9*x", F: "2 + 16*x - 18*x^2", Sides: "0; 1"},
		U:      "x^2", W: "1 + x", Summary: "0; 1; 1/3", Fluxes: "0; 20",
	},
	"no value": {
		Sketch: Sketch{F: "u + 2 - x^2", Sides: "flux -u^3; flux 2"},
		U:      "x^2", W: "4 + (x - 0.5)^2", Summary: "0; 1; 1/3", Fluxes: "0; 2",
	},
	"k(x, u)": {
		Sketch: Sketch{K: "1 + x*u", F: "1 + 2*x", Sides: "1; 2"},
		U:      "1 + x", W: "1.5 - x^2", Summary: "1; 2; 1.5", Fluxes: "-1; 3",
	},
	"layers": {
		Sketch: Sketch{K: "if(x < 0.4, 8, 1)", Velocity: "if(x < 0.4, -3, 0)", F: "if(x < 0.4, 3, 0)", Sides: "0; 5.2"},
		U:      "max(x, 8*x - 2.8)", W: "1 + 0.8*x - x^2 - max(x - 0.4, 0)/8", Summary: "0; 5.2; 1.76", Fluxes: "-8; 8",
	},
	"ball": {
		Sketch: Sketch{Geometry: grid.Spherical, Velocity: "x", F: "6 - 2*x^2", Sides: "1"},
		U:      "x^2", W: "2 - x^2 - x/16", Summary: "0; 1; 0.6", Fluxes: "0; 8*pi",
	},
	"shell": {
		Sketch: Sketch{Geometry: grid.Spherical, Domain: "1, 2", Sides: "1; 0.5"},
		U:      "1/x", W: "40 - x^2", Summary: "0.5; 1; 9/14", Fluxes: "4*pi; -4*pi",
	},
	"tube": {
		Sketch: Sketch{Geometry: grid.Cylindrical, Domain: "1, 2", Sides: "0; log(2)"},
		U:      "log(x)", W: "40 - x^2", Summary: "0; log(2); (2*log(2) - 0.75)/1.5", Fluxes: "-2*pi; 2*pi",
	},
	"rod": {
		Sketch: Sketch{Geometry: grid.Cylindrical, Domain: Square, F: "4", Sides: "0; flux 2; x^2; x^2 + 1"},
		U:      "x^2 + y", W: "3 + x^2/4 - x/16 - y^2", Summary: "0; 2; 1", Fluxes: "0; 4*pi; -pi; pi",
	},
	"plate": {
		Sketch: Sketch{
			Domain: Square, Velocity: "1; x", F: "2 - y - 2*x - x^2", Sides: "0; y + 1; flux -x; flux 2*x + x^2 - u",
		},
		U: "x*y + x^2", W: "2 + 2*x - x^2 + (y - 0.5)^2/4", Summary: "0; 2; 7/12", Fluxes: "-0.5; 2.5; -0.5; 0.5",
	},
	"L": {
		Sketch: Sketch{Domain: Square, Inside: "x < 0.5 or y < 0.5", F: "4", Sides: "x^2 + y^2"},
		U:      "x^2 + y^2", W: bowl, Summary: "0; 1.25; 0.5", Together: "3",
	},
	"two squares that touch at a corner": {
		Sketch: Sketch{Domain: Square, Inside: "x < 0.5 and y < 0.5 or x > 0.5 and y > 0.5", F: "4", Sides: "x^2 + y^2"},
		U:      "x^2 + y^2", W: bowl, Summary: "0; 2; 2/3", Together: "2",
	},
	"two boxes apart": {
		Sketch: Sketch{
			Domain: Square, Inside: "(x < 0.3 or x > 0.6 and x < 0.9) and y < 0.5", F: "2",
			Sides: "flux 0; 0; flux -u + x^2; x^2",
		},
		U: "x^2", W: "3 - x^2 - y^2 - x/8", Summary: "0; 0.81; (0.3^3 + 0.9^3 - 0.6^3)/1.8", Fluxes: "0; ; 0", Shape: "0.6",
	},
	"cube": {
		Sketch: Sketch{Domain: Cube, F: "2", Sides: "x*y*z + z^2"},
		U:      "x*y*z + z^2", W: "4 - x^2", Summary: "0; 2; 11/24", Together: "2",
	},
}

// bowl has a ridge on the planes x = 0.5 and y = 0.5, as a barrier needs on an interface.
const bowl = "3 - x^2 - y^2 - abs(x - 0.5)/8 - abs(y - 0.5)/8"
