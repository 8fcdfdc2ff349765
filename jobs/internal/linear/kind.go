package linear

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// Kind is kind = "linear".
var Kind = session.Kind{
	Name: "linear",
	Schema: spec.Schema{
		Tables: map[string][]string{
			"system": {"matrix", "rhs", "uncertainty"},
			"solver": {"method", "mode", "verify", "variant", "refine", "tolerance", "max_iterations", "max_seconds"},
			"output": {"probes"},
		},
		Defining: []string{"solver.method"}, // the two methods solve different systems
	},
	Read:    read,
	Wording: result.Wording{Claim: claim, Quantities: quantities, Subject: subject, Unit: "unknowns"},
}

// The values of solver.method.
const (
	projection = "projection"
	fixedPoint = "fixed-point"
)
