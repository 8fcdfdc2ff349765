package result

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/interval"
)

// Format is the version of result.json and the files beside it.
const Format = 1

// A Status says how a job ended.
type Status string

// The statuses.
const (
	Converged   Status = "converged"
	NoSolution  Status = "no-solution"
	Stalled     Status = "stalled"
	Limit       Status = "limit"
	Interrupted Status = "interrupted"
	Failed      Status = "failed"
)

// ExitCode returns the code with which a command reports the status.
func (s Status) ExitCode() int {
	return map[Status]int{Converged: 0, Failed: 1, NoSolution: 3, Stalled: 4, Limit: 4, Interrupted: 130}[s]
}

// A Number is a double that is null in JSON if it is not finite.
type Number float64

// MarshalJSON writes the shortest decimal that reads back as the same double.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads null as NaN.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

// Bounds hold a number.
type Bounds struct {
	Lower Number `json:"lower"`
	Upper Number `json:"upper"`
}

// BoundsOf returns the ends of an interval.
func BoundsOf(x interval.Interval) *Bounds { return &Bounds{Number(x.Lo), Number(x.Hi)} }

// Interval returns the bounds as one.
func (b Bounds) Interval() interval.Interval {
	return interval.Interval{Lo: float64(b.Lower), Hi: float64(b.Upper)}
}

// A Probe is the bounds at one point.
type Probe struct {
	Index []int     `json:"index"`
	Point []float64 `json:"point,omitempty"` // its coordinates, on a grid
	Bounds
}

// A PointValue is the bounds at some coordinates.
type PointValue struct {
	Point []float64 `json:"point"`
	Bounds
}

// A Place is a grid point at which u is within the bounds on an extreme.
type Place struct {
	Index []int     `json:"index"`
	Point []float64 `json:"point"`
	// Proved says that the extreme is taken there. Otherwise it may be at any unknown whose bounds overlap those there.
	Proved bool `json:"proved"`
}

// The values of ProvedFor, and of solver.prove.
const (
	ForGrid     = "grid"     // the bounds hold the solution of the finite system
	ForEquation = "equation" // they hold that of the differential equation
)

// The values of Transport, which says what has carried the data between ranks.
const (
	NATS         = "nats"
	SharedMemory = "shared-memory"
	Mixed        = "mixed"
)

// A Mesh is the size of the splines that bound the solution of a differential equation.
type Mesh struct {
	Cells        []int `json:"cells"` // along each axis
	Degree       int   `json:"degree"`
	Coefficients int   `json:"coefficients"` // of each spline
}

// A Rank is what one rank did while solving.
type Rank struct {
	Rank           int     `json:"rank"`
	Host           string  `json:"host"`
	Share          int     `json:"share"` // its layers, rows, columns or evaluations
	Iterations     int     `json:"iterations"`
	ComputeSeconds float64 `json:"compute_seconds"`
	WaitSeconds    float64 `json:"wait_seconds"`
	Messages       int64   `json:"messages"`
	Bytes          int64   `json:"bytes"`
	Restarts       int     `json:"restarts"`
	Timeline       []Spell `json:"timeline,omitempty"` // only with Options.Trace
}

// A Result is what a job has found and proved; docs/results.md explains its fields.
type Result struct {
	Format       int     `json:"format"`
	Kind         string  `json:"kind"`
	Status       Status  `json:"status"`
	Message      string  `json:"message,omitempty"`
	Limit        string  `json:"limit,omitempty"`
	Method       string  `json:"method"`
	Mode         string  `json:"mode"`
	Ranks        int     `json:"ranks"`
	Transport    string  `json:"transport,omitempty"`
	Kernel       string  `json:"kernel"`
	Iterations   int     `json:"iterations"`
	Seconds      float64 `json:"seconds"`
	SolveSeconds float64 `json:"solve_seconds"`
	Exists       bool    `json:"exists"`
	Unique       bool    `json:"unique"`
	// UniqueEverywhere, on a grid, says that there is no other solution at all where f is defined.
	UniqueEverywhere *bool   `json:"unique_everywhere,omitempty"`
	Ranged           bool    `json:"ranged"`
	MaxWidth         Number  `json:"max_width"`
	Points           []int   `json:"points,omitempty"`
	Minimum          *Bounds `json:"minimum,omitempty"`
	Maximum          *Bounds `json:"maximum,omitempty"`
	Mean             *Bounds `json:"mean,omitempty"`
	Probes           []Probe `json:"probes,omitzero"`
	Rows             int     `json:"rows,omitempty"` // of its table, that a fit has used

	// What a grid adds besides.
	ProvedFor string            `json:"proved_for,omitempty"`
	Domain    [][2]float64      `json:"domain,omitempty"`
	MinimumAt *Place            `json:"minimum_at,omitempty"`
	MaximumAt *Place            `json:"maximum_at,omitempty"`
	At        []PointValue      `json:"at,omitempty"`
	Integrals map[string]Bounds `json:"integrals,omitempty"`
	Fluxes    map[string]Bounds `json:"fluxes,omitempty"`
	// CSVChecksum is the SHA-256 of the solution.csv that was saved with the result.
	CSVChecksum string `json:"csv_sha256,omitempty"`

	// What bounds on a differential equation's solution add to that.
	Mesh *Mesh `json:"mesh,omitempty"`
	// MaxWidthCovers is "points" for the saved points and those of At, "at" for the latter alone, or "centre".
	MaxWidthCovers string `json:"max_width_covers,omitempty"`

	*Search
	*Linear
	// Warnings are sentences on what the job may have meant otherwise.
	Warnings []string   `json:"warnings,omitempty"`
	PerRank  []Rank     `json:"per_rank"`
	History  []Progress `json:"history,omitempty"` // only with Options.Trace
}

// Unknowns returns the number of interior points or of equations.
func (r *Result) Unknowns() int {
	if r.Linear != nil {
		return r.Order * r.RightHandSides
	}
	n := 1
	for _, points := range r.Points {
		n *= points
	}
	return n
}

// DropTrace removes the history and the timelines, and leaves any copy of the result alone.
func DropTrace(r *Result) {
	r.History = nil
	r.PerRank = slices.Clone(r.PerRank)
	for i := range r.PerRank {
		r.PerRank[i].Timeline = nil
	}
}

// An Answer is what a command prints.
type Answer interface {
	Text() string
	ExitCode() int
}

// ExitCode returns that of the status.
func (r *Result) ExitCode() int { return r.Status.ExitCode() }

// JSON returns an answer as a document.
func JSON(a Answer) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(a) // every field can be encoded
	return text.Bytes()
}
