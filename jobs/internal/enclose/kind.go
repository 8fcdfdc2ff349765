package enclose

import (
	"slices"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// Kind is kind = "enclose".
var Kind = session.Kind{
	Name: "enclose",
	Schema: spec.Schema{
		Tables: map[string][]string{
			"grid":     {"points", "domain", "geometry", "inside"},
			"equation": {"f", "k", "velocity"},
			"boundary": append([]string{"all"}, sideNames...),
			"solver": {
				"prove", "method", "mode", "operator", "jacobian", "start", "tolerance", "max_iterations", "max_seconds",
			},
			"output":     {"probes", "at", "integrals"},
			"parameters": nil,
			"fields":     nil,
		},
		Defining: []string{"solver.start"},
	},
	Read:    read,
	Wording: result.Wording{Claim: claim, Hint: hint, Quantities: quantities, Subject: subject, Unit: "layers"},
}

var (
	axisNames = []string{"x", "y", "z"}
	sideNames = []string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}
	fluxNames = append(slices.Clone(sideNames), "shape", together) // in the order of a summary's
)

// together names the total flux through the Dirichlet sides. Only bounds on the equation's solution have it.
const together = "together"
