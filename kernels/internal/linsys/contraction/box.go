package contraction

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/matrix"
	"github.com/pincer/pincer/partition"
)

// A Box has an interval for each row and right-hand side: first for the rank's own block
// of rows, and then for its halo, the other rows that those refer to.
type Box struct {
	// X and Borders are for package halo, through which alone others may change the box.
	X       vector.Span
	Borders []*halo.Border

	c        comm.Comm
	a        *matrix.Sparse
	rows     partition.Range
	sides    int
	haloRows map[int]int // the number that each has in the box, counting on from the rank's own
	product  *product
	started  bool // X is proved to hold the solutions
}

// New returns a rank's box, which has yet to be started. a must be the system's matrix.
func New(c comm.Comm, system *matrix.System, a *matrix.Sparse) *Box {
	b := &Box{c: c, a: a, rows: matrix.All(a).Share(c.Rank(), c.Size()), sides: len(system.B)}
	b.findHalo()
	b.findBorders()
	b.X = vector.NewSpan(b.lenWithHalo())
	b.product = b.newProduct(system)
	return b
}

// Len returns the number of the rank's own unknowns.
func (b *Box) Len() int { return b.rows.Len() * b.sides }

func (b *Box) lenWithHalo() int { return b.Len() + len(b.haloRows)*b.sides }

// Ends returns the two ends of each of the rank's unknowns in turn, or nil unless they are proved.
func (b *Box) Ends() []float64 {
	if !b.started {
		return nil
	}
	ends := make([]float64, 0, 2*b.Len())
	for place := range b.Len() {
		ends = append(ends, b.X.Lo()[place], b.X.Hi()[place])
	}
	return ends
}

// Restore takes back what Ends has returned in an earlier run on the same system. That is
// not tested again.
func (b *Box) Restore(ends []float64) {
	for place := range len(ends) / 2 {
		b.X.Lo()[place], b.X.Hi()[place] = ends[2*place], ends[2*place+1]
	}
}

// place returns where the box has a row's first unknown.
func (b *Box) place(row int) int {
	if b.rows.Has(row) {
		return (row - b.rows.Lo) * b.sides
	}
	return b.haloRows[row] * b.sides
}

func (b *Box) places(rows []int) (places []int) {
	for _, row := range rows {
		for side := range b.sides {
			places = append(places, b.place(row)+side)
		}
	}
	return places
}

func (b *Box) findHalo() {
	b.haloRows = map[int]int{}
	for i := b.rows.Lo; i < b.rows.Hi; i++ {
		for _, column := range b.a.Row(i).Columns {
			if _, known := b.haloRows[int(column)]; !known && !b.rows.Has(int(column)) {
				b.haloRows[int(column)] = b.rows.Len() + len(b.haloRows)
			}
		}
	}
}

// findBorders lists what goes to each other rank and what comes from it, by ascending rows.
// Each rank has the whole matrix, so both ends of a border agree.
func (b *Box) findBorders() {
	remaining := slices.Sorted(maps.Keys(b.haloRows))
	for peer, theirs := range matrix.All(b.a).Shares(b.c.Size()) {
		if peer == b.c.Rank() {
			continue
		}
		count, _ := slices.BinarySearch(remaining, theirs.Hi)
		sent, received := b.ownRowsUsedBy(theirs), remaining[:count]
		remaining = remaining[count:]
		if len(sent) > 0 || len(received) > 0 {
			border := &halo.Border{Peer: peer}
			border.Edge[halo.AllColours] = b.places(sent)
			border.Halo[halo.AllColours] = b.places(received)
			b.Borders = append(b.Borders, border)
		}
	}
}

// ownRowsUsedBy returns the rank's rows whose unknowns some other rows refer to.
func (b *Box) ownRowsUsedBy(others partition.Range) (used []int) {
	for i := others.Lo; i < others.Hi; i++ {
		for _, column := range b.a.Row(i).Columns {
			if b.rows.Has(int(column)) {
				used = append(used, int(column))
			}
		}
	}
	slices.Sort(used)
	return slices.Compact(used)
}
