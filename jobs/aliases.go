package jobs

import (
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
	"github.com/pincer/pincer/jobs/internal/spec"
	"github.com/pincer/pincer/jobs/internal/store"
)

// What goes in.
type (
	// A Source is all that defines a job, in the form that is handed to a rank.
	Source = spec.Source
	// A Function is an objective in Go.
	Function = spec.Function
	// A Fault is a mistake in a job, or in how it was asked for.
	Fault = spec.Fault
	// Options are what a run needs besides its job.
	Options = session.Options
)

// What comes out; docs/results.md explains the fields.
type (
	// An Answer is what a command prints.
	Answer = result.Answer
	// A Result is what a job has found and proved.
	Result = result.Result
	// A Status says how a job ended.
	Status = result.Status
	// A Number is a double that is null in JSON if it is not finite.
	Number = result.Number
	// Bounds hold a number.
	Bounds = result.Bounds
	// A Probe is the bounds at one point.
	Probe = result.Probe
	// A PointValue is the bounds at some coordinates.
	PointValue = result.PointValue
	// A Place is a grid point at which u is within the bounds on an extreme.
	Place = result.Place
	// A Mesh is the size of the splines that bound the solution of a differential equation.
	Mesh = result.Mesh
	// Search is the part of a result that a minimisation adds.
	Search = result.Search
	// Linear is the part of a result that a linear system adds.
	Linear = result.Linear
	// A Determinant is Sign·10^Log10.
	Determinant = result.Determinant
	// A Value is the approximation of an unknown.
	Value = result.Value
	// A Rank is what one rank did while solving.
	Rank = result.Rank
	// A Spell is a stretch of a rank's time.
	Spell = result.Spell
	// Progress is the state of a run at one moment.
	Progress = result.Progress
	// A Verdict is what checking a saved result has found.
	Verdict = result.Verdict
)

// The statuses.
const (
	Converged   = result.Converged
	NoSolution  = result.NoSolution
	Stalled     = result.Stalled
	Limit       = result.Limit
	Interrupted = result.Interrupted
	Failed      = result.Failed
)

// What the bounds of an enclose job hold.
const (
	ForGrid     = result.ForGrid
	ForEquation = result.ForEquation
)

// Where it is saved.
type (
	// A Store keeps what rank 0 saves.
	Store = store.Store
	// A Request is one thing for a Store to do.
	Request = store.Request
	// A Folder is where a job is saved. Its method Do is a Store.
	Folder = store.Folder
	// Arrays hold a result's arrays in memory. Their method Do is a Store.
	Arrays = store.Arrays
)

// Version returns that of Pincer in this program, as the go command recorded it.
var Version = session.Version

// Join returns one error that lists the given ones, a line each, or nil.
func Join(errs ...error) error { return spec.Join(errs...) }

// JSON returns an answer as a document.
func JSON(a Answer) []byte { return result.JSON(a) }

// NewArrays returns a store that holds nothing yet.
func NewArrays() *Arrays { return store.NewArrays() }

// ReadResult loads the result.json of a folder.
func ReadResult(dir string) (*Result, error) { return store.ReadResult(dir) }
