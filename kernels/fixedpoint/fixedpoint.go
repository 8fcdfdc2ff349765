package fixedpoint

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// Settings say how to run.
type Settings struct {
	until.Goal
	BarrierFree bool
	// From, if set, is this rank's part of a box that an earlier run has saved.
	From []float64
	// Save, if set, is given that part on all ranks together, about so often.
	Save      func(box []float64) error
	SaveEvery time.Duration
}

// An Outcome is what a rank has found.
type Outcome struct {
	Stop       until.Stop
	Iterations int
	// Box has the two ends of each of the rank's unknowns in turn, row by row and
	// within that by right-hand side. It is nil unless it is proved.
	Box []float64
}

// A solver's box has the rank's own unknowns first, and then those that its rows need.
type solver struct {
	schedule.Part
	system  *matrix.System
	a       *matrix.Sparse
	rows    partition.Range
	sides   int
	foreign map[int]int // the place in the box of each other row, in units of sides
	product *product
}

// Memory returns about how many bytes all ranks need, besides the system itself.
func Memory(a *matrix.Sparse, sides int) float64 {
	return float64(sides) * (24*float64(a.Entries()) + 200*float64(a.Order()))
}

// Solve is the program of every rank. The rows are dealt as partition shares them.
func Solve(c comm.Comm, system *matrix.System, a *matrix.Sparse, settings Settings) (Outcome, error) {
	s := &solver{system: system, a: a, rows: matrix.All(a).Share(c.Rank(), c.Size()), sides: len(system.B)}
	s.Comm, s.Sweep, s.Depth = c, s.sweep, 1
	s.connect()
	s.product = s.newProduct()
	stop, err := s.start(&settings.Goal)
	if stop != until.Running || err != nil {
		return Outcome{Stop: stop}, err
	}
	for at := range len(settings.From) / 2 {
		s.X.Lo()[at], s.X.Hi()[at] = settings.From[2*at], settings.From[2*at+1]
	}
	plan := schedule.Plan{Goal: &settings.Goal, BarrierFree: settings.BarrierFree, SaveEvery: settings.SaveEvery}
	if settings.Save != nil {
		plan.Save = func() error { return settings.Save(s.box()) }
	}
	if err = s.Refresh(); err == nil {
		stop, err = s.Run(plan)
	}
	return Outcome{stop, s.Iterations, s.box()}, err
}

func (s *solver) own() int { return s.rows.Len() * s.sides }

func (s *solver) box() []float64 {
	box := make([]float64, 0, 2*s.own())
	for at := range s.own() {
		box = append(box, s.X.Lo()[at], s.X.Hi()[at])
	}
	return box
}

// place returns where the box has a row's first unknown.
func (s *solver) place(row int) int {
	if s.rows.Has(row) {
		return (row - s.rows.Lo) * s.sides
	}
	return s.foreign[row] * s.sides
}

// connect finds the borders. Each rank has the whole matrix, so both ends agree on them.
func (s *solver) connect() {
	s.foreign = map[int]int{}
	for i := s.rows.Lo; i < s.rows.Hi; i++ {
		for _, column := range s.a.Row(i).Columns {
			if _, known := s.foreign[int(column)]; !known && !s.rows.Has(int(column)) {
				s.foreign[int(column)] = s.rows.Len() + len(s.foreign)
			}
		}
	}
	s.X = vector.NewSpan((s.rows.Len() + len(s.foreign)) * s.sides)
	needed := slices.Sorted(maps.Keys(s.foreign))
	for peer, theirs := range matrix.All(s.a).Shares(s.Comm.Size()) {
		var wanted []int
		for i := theirs.Lo; i < theirs.Hi && peer != s.Comm.Rank(); i++ {
			for _, column := range s.a.Row(i).Columns {
				if s.rows.Has(int(column)) {
					wanted = append(wanted, int(column))
				}
			}
		}
		slices.Sort(wanted)
		count, _ := slices.BinarySearch(needed, theirs.Hi)
		b := &halo.Border{Peer: peer}
		b.Edge[halo.AllColours], b.Halo[halo.AllColours], needed = s.places(slices.Compact(wanted)), s.places(needed[:count]), needed[count:]
		if count > 0 || wanted != nil {
			s.Borders = append(s.Borders, b)
		}
	}
}

func (s *solver) places(rows []int) (places []int) {
	for _, row := range rows {
		for side := range s.sides {
			places = append(places, s.place(row)+side)
		}
	}
	return places
}

// BackwardError returns the greatest ‖r‖/(‖I − A‖·‖x‖ + ‖b‖) of some solutions, in plain doubles.
func BackwardError(a *matrix.Sparse, b, solutions [][]float64) (worst float64) {
	for side, x := range solutions {
		var residual, length, xSize, bSize float64
		for i := range x {
			row, r, sum := a.Row(i), b[side][i]-x[i], 1.0
			for k, j := range row.Columns {
				if r, sum = r+row.Values[k]*x[j], sum+math.Abs(row.Values[k]); int(j) == i {
					sum += math.Abs(1-row.Values[k]) - 1 - math.Abs(row.Values[k])
				}
			}
			residual, length, xSize, bSize = max(residual, math.Abs(r)), max(length, sum), max(xSize, math.Abs(x[i])), max(bSize, math.Abs(b[side][i]))
		}
		worst = max(worst, residual/(length*xSize+bSize+math.SmallestNonzeroFloat64))
	}
	return worst
}
