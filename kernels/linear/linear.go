package linear

import (
	"errors"
	"math"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/comm/locallink"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/projection"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// leeway widens the bound on an error a little, so that an independent proof
// with other guesses fits inside.
const leeway = 1 + 0x1p-10

// Settings say how to solve. All ranks must have the same.
type Settings struct {
	until.Goal      // for its time limit, its interruption and its progress, in rows
	Published  bool // no pivoting
	Verify     bool
	Refine     Refinement
	// Band is the matrix again, if it is a narrow band. MayFill allows a proof
	// with its full inverse, should that in linear time fail.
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
	order := float64(n)
	vectors := 8 * order * (8*float64(sides) + 12)
	if band != nil {
		return vectors + projection.BandBytes(band)*(1+comm.Flag(verify))
	}
	return 8*order*order*(0.25+1.75*comm.Flag(verify)) + float64(ranks)*(vectors+8*order*4*tiled.Depth)
}

// Share returns the number of vectors that are dealt to a rank.
func Share(n, rank, ranks int) int { return owned(partition.Range{Lo: n, Hi: 2 * n}, rank, ranks) }

type solver struct {
	*matrix.System
	Settings
	Outcome
	dots
	c     comm.Comm
	n     int
	began time.Duration
	clock func() time.Duration
}

var errHalted = errors.New("halted")

func newSolver(c comm.Comm, system *matrix.System, settings Settings) *solver {
	return &solver{
		System: system, Settings: settings, Outcome: Outcome{Stop: until.Met, BackwardError: math.NaN()},
		c: c, n: system.A.Order(), began: c.Now(), clock: c.Now,
	}
}

// Solve is the program of every rank.
func Solve(c comm.Comm, system *matrix.System, settings Settings) (_ *Outcome, err error) {
	s := newSolver(c, system, settings)
	fill := s.Band == nil
	if !fill {
		if s.Banded = true; c.Rank() == 0 {
			s.c = locallink.Alone()
			s.solveBand()
		}
		fill, err = comm.Any(c, c.Rank() == 0 && s.Verify && s.MayFill && s.Stop == until.Met && s.Bounds == nil)
	}
	if s.c = c; fill && err == nil {
		s.Banded, err = false, s.solveFull()
	}
	if errors.Is(err, errHalted) {
		err = nil
	}
	return &s.Outcome, err
}

// halt says why this rank would stop.
func (s *solver) halt(rows int) until.Stop {
	s.Report(rows, math.NaN())
	return s.Halt(0, s.clock()-s.began)
}

// poll returns errHalted on all ranks if one would stop.
func (s *solver) poll(rows int) error {
	wish := []float64{float64(s.halt(rows))}
	if err := comm.AllReduce(s.c, wish, comm.Max); err != nil || wish[0] == 0 {
		return err
	}
	s.Stop = until.Stop(wish[0])
	return errHalted
}

func (s *solver) solveBand() {
	var band *projection.Band
	if band, s.Stop = projection.NewBand(s.Band, projection.Options{Published: s.Published, Halt: s.halt}); band == nil {
		return
	}
	solve := func(sides [][]float64) (solutions [][]float64, _ error) {
		for _, b := range sides {
			solutions = append(solutions, band.Solve(b))
		}
		return solutions, nil
	}
	// Nothing can fail with a matrix in memory and one rank.
	s.System, s.Pivots = &matrix.System{A: s.Band, B: s.B, Uncertainty: s.Uncertainty}, band.Pivots
	s.X, _ = solve(s.B)
	if steps, _ := s.refine(true, solve); s.Verify && s.Missing() < 0 {
		_ = s.proveByComparison(steps)
	}
}

func (s *solver) project(a matrix.Matrix, b [][]float64, options projection.Options) (*projection.Solution, error) {
	options.Published, options.Halt = s.Published, s.halt
	solution, err := projection.Dense(s.c, a, b, options)
	if s.Stop = solution.Stop; err == nil && s.Stop != until.Met {
		err = errHalted
	}
	return solution, err
}

func (s *solver) solveFull() error {
	solution, err := s.project(s.A, s.B, projection.Options{})
	if err != nil {
		return err
	}
	if s.X, s.Pivots = solution.X, solution.Pivots; s.Verify {
		if p, t, err := s.invert(); err != nil {
			return err
		} else if p != nil && t.holds() {
			return s.refineAndProve(p, t)
		}
	}
	const small = 512 // which takes a few milliseconds
	_, err = s.refine(s.n <= small, func(residuals [][]float64) ([][]float64, error) {
		again, err := s.project(s.A, residuals, projection.Options{})
		return again.X, err
	})
	return err
}

// invert looks for an R that has a witness. Its pivoting depends on how the rows
// are scaled, so after a failure it scales them: to balance the matrix, and then
// to suit the vector that the failed search has found.
func (s *solver) invert() (p *inverse, t witness, err error) {
	transposed, options := s.A.Transposed(), projection.Options{Inverse: true}
	for attempt := 0; ; attempt++ {
		solution, err := s.project(transposed, nil, options)
		if p = nil; err == nil && solution.Missing() < 0 {
			p = s.newInverse(solution.Inverse, solution.Columns)
			if err = p.multiply(transposed); err == nil {
				t, err = p.search()
			}
		}
		switch {
		case err != nil:
		case p != nil && t.holds():
			if s.Missing() >= 0 { // these have the same product
				s.Pivots = solution.Pivots
			}
			return p, t, nil
		case attempt == 0 && !s.Published:
			options.Weights, err = s.balance()
		case attempt == 1 && p != nil:
			options.Weights, err = s.balanceAlong(t.v)
		default:
			return p, t, nil
		}
		if err != nil {
			return nil, t, err
		}
	}
}

// refineAndProve refines X with the approximate inverse, and then asks for the proof.
func (s *solver) refineAndProve(p *inverse, t witness) error {
	for _, x := range s.X {
		if math.IsNaN(0 * norm(x)) { // R does better
			clear(x)
		}
	}
	_, err := s.refine(true, func(residuals [][]float64) (steps [][]float64, err error) {
		for _, r := range residuals {
			product, err := p.apply(r)
			if err != nil {
				return nil, err
			}
			for i := range r {
				r[i], _ = split(product[i])
			}
		}
		return residuals, nil
	})
	if err != nil {
		return err
	}
	return s.proveByInverse(p, t)
}

// Inverse returns a matrix near A⁻¹ row by row, or nil.
func Inverse(system *matrix.System) ([]float64, error) {
	p, _, err := newSolver(locallink.Alone(), system, Settings{}).invert()
	if p == nil {
		return nil, err
	}
	r := make([]float64, p.n*p.n)
	for position, name := range p.r.Names {
		for i, column := range p.order {
			r[name*p.n+column] = *p.r.Chunks[i/tiled.Depth].At(i%tiled.Depth, position)
		}
	}
	return r, err
}
