package linear

import (
	"errors"
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/linsys/proof"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/internal/linsys/witness"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Settings say how to solve. All ranks must have the same.
type Settings struct {
	until.Goal      // for its time limit, its interruption and its progress, in rows
	Published  bool // no pivoting
	Verify     bool
	Refine     Refinement
	// Band is the matrix again, if it is a narrow band. MayFill allows a proof
	// with its full inverse, if the proof in linear time fails.
	Band    *matrix.Sparse
	MayFill bool
}

// An Outcome is what rank 0 has found.
type Outcome struct {
	Stop until.Stop // Met, unless it was halted
	projection.Pivots
	X             [][]float64           // nil if it was halted before there was one
	Bounds        [][]interval.Interval // nil unless they are proved
	Banded        bool                  // rank 0 has done it all, in linear time
	Refinements   int
	Unsettled     bool // refining did not converge
	BackwardError float64
}

// Memory returns about how many bytes all ranks need, besides the system itself.
func Memory(n, sides, ranks int, verify bool, band *matrix.Sparse) float64 {
	const (
		double         = 8 // bytes
		vectorsPerSide = 8
		otherVectors   = 12
		panels         = 4 // of tiled.Depth rows each, on every rank
		// In units of n² doubles: the live vectors, and what R and I − R·A take beyond that.
		toSolve, toProve = 0.25, 1.75
	)
	order := float64(n)
	vectors := double * order * (vectorsPerSide*float64(sides) + otherVectors)
	if band != nil { // the proof projects the comparison matrix too
		return vectors + projection.BandBytes(band)*(1+comm.Flag(verify))
	}
	perRank := vectors + double*order*panels*tiled.Depth
	return double*order*order*(toSolve+toProve*comm.Flag(verify)) + float64(ranks)*perRank
}

// Share returns how many of the projection's n vectors a rank holds.
func Share(n, rank, ranks int) int {
	return tiled.CountOwned(partition.Range{Lo: n, Hi: 2 * n}, rank, ranks)
}

type solver struct {
	system   proof.System
	n        int
	settings Settings
	outcome  Outcome // so far
	elapsed  func() time.Duration
	dots     proof.Dots
}

// errHalted unwinds a run that a limit or an interruption has stopped. The outcome says which.
var errHalted = errors.New("halted")

func newSolver(c comm.Comm, system *matrix.System, settings Settings) *solver {
	began := c.Now()
	return &solver{
		system: proof.System{System: system, Comm: c}, n: system.A.Order(), settings: settings,
		outcome: Outcome{Stop: until.Met, BackwardError: math.NaN()},
		elapsed: func() time.Duration { return c.Now() - began },
	}
}

// Solve is the program of every rank.
func Solve(c comm.Comm, system *matrix.System, settings Settings) (*Outcome, error) {
	s := newSolver(c, system, settings)
	err := s.solve()
	if errors.Is(err, errHalted) {
		err = nil
	}
	return &s.outcome, err
}

// solve takes a band as such, and as a full matrix only if the proof for a band fails.
func (s *solver) solve() error {
	if s.settings.Band == nil {
		return s.solveFull()
	}
	s.outcome.Banded = true
	all, needsFull := s.system.Comm, false
	if all.Rank() == 0 {
		s.system.Comm = locallink.Alone()
		s.solveBand()
		s.system.Comm = all
		needsFull = s.settings.Verify && s.settings.MayFill && s.outcome.Stop == until.Met && s.outcome.Bounds == nil
	}
	needsFull, err := comm.Any(all, needsFull)
	if err != nil || !needsFull {
		return err
	}
	s.outcome.Banded = false
	return s.solveFull()
}

// solveBand runs on one rank, in linear time:
//
//	x by projection;   x += A⁻¹·(b − A·x), by the same projection;   the proof with the comparison matrix.
func (s *solver) solveBand() {
	a := s.settings.Band
	band, stop := projection.NewBand(a, projection.Options{Published: s.settings.Published, Halt: s.haltReason})
	s.outcome.Stop = stop
	if band == nil {
		return
	}
	solve := func(sides [][]float64) (solutions [][]float64, _ error) {
		for _, b := range sides {
			solutions = append(solutions, band.Solve(b))
		}
		return solutions, nil
	}
	// Nothing can fail with a matrix in memory and one rank.
	s.system.System = &matrix.System{A: a, B: s.system.B, Uncertainty: s.system.Uncertainty}
	s.outcome.Pivots = band.Pivots
	s.outcome.X, _ = solve(s.system.B)
	steps, _ := s.refine(corrector{solve: solve, isCheap: true})
	if s.settings.Verify && band.Missing() < 0 {
		comparison := proof.NewComparison(a, s.system.Uncertainty)
		s.proveByComparison(comparison, steps, witness.ForComparison(comparison))
	}
}

// solveFull runs on all ranks:
//
//	x by projection;   R ≈ A⁻¹, and v > 0 with |I − R·A|·v < v;   x += R·(b − A·x);   Krawczyk's proof.
//
// Without such an R, each step of refinement projects again, and nothing is proved.
func (s *solver) solveFull() error {
	solution, err := s.project(s.system.A, s.system.B, projection.Options{})
	if err != nil {
		return err
	}
	s.outcome.X, s.outcome.Pivots = solution.X, solution.Pivots
	if !s.settings.Verify {
		return s.refineByProjection()
	}

	r, err := s.invert()
	if err != nil {
		return err
	}
	if !r.hasWitness() {
		return s.refineByProjection()
	}
	if s.outcome.Missing() >= 0 { // the pivots of Aᵀ give the same determinant
		s.outcome.Pivots = r.projected.Pivots
	}
	if err := s.refineByInverse(r.inverse); err != nil {
		return err
	}
	return s.proveByInverse(r.witness)
}

func (s *solver) project(a matrix.Matrix, b [][]float64, options projection.Options) (*projection.Solution, error) {
	options.Published, options.Halt = s.settings.Published, s.haltReason
	solution, err := projection.Dense(s.system.Comm, a, b, options)
	s.outcome.Stop = solution.Stop
	if err == nil && solution.Stop != until.Met {
		err = errHalted
	}
	return solution, err
}

// haltReason reports progress, and says why this rank would stop.
func (s *solver) haltReason(rows int) until.Stop {
	s.settings.Report(rows, math.NaN())
	return s.settings.Halt(0, s.elapsed())
}

// poll returns errHalted on all ranks if one would stop.
func (s *solver) poll(rows int) error {
	reason := []float64{float64(s.haltReason(rows))}
	if err := comm.AllReduce(s.system.Comm, reason, comm.Max); err != nil {
		return err
	}
	if stop := until.Stop(reason[0]); stop != until.Running {
		s.outcome.Stop = stop
		return errHalted
	}
	return nil
}
