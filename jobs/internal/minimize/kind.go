package minimize

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
)

// Kind is kind = "minimize".
var Kind = session.Kind{
	Name: "minimize",
	Schema: spec.Schema{
		Tables: map[string][]string{
			"problem": {
				"start", "names", "n", "objective", "residual", "data", "sheet", "missing", "equations", "constraints", "bandwidth",
				"command", "persistent", "timeout", "directory", "files",
			},
			"solver": {
				"method", "variant", "tolerance", "max_iterations", "max_evaluations", "max_seconds",
				"line_search", "lambda", "h", "p", "shared_curvature", "predictor", "accelerate", "step", "rho",
			},
			"parameters": nil,
		},
		Incidental: []string{"problem.directory", "problem.timeout"},
	},
	Read:    read,
	Wording: result.Wording{Claim: claim, Quantities: quantities, Subject: subject, Unit: "values"},
}

// The values of solver.method.
const (
	byDirections = "directions"
	byHybrid     = "hybrid"
)
