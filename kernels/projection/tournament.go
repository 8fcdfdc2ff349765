package projection

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// A tournament picks a block's vectors with one reduction instead of one for each
// row (Grigori, Demmel and Xiang's tournament pivoting). Each rank picks candidates
// from its own, and whenever two sets of them meet, the method picks again from both.
type tournament struct {
	reduction *comm.Reduction
	rows      partition.Range
	entrants  candidates  // this rank's, which the reduction replaces by the winners
	winners   tiled.Panel // their products, as they were before the elimination
	scratch   tiled.Panel // a copy of products, to pick from
}

// candidates are the message of the reduction, with a slot for each row of a block:
//
//	the products of each slot's vector, as a panel | each slot's name, or None | the reason to halt
type candidates []float64

const (
	namesAt        = tiled.Depth * tiled.Depth
	stopAt         = namesAt + tiled.Depth
	candidatesSize = stopAt + 1
)

func (c candidates) products() tiled.Panel {
	return slices.Collect(slices.Chunk([]float64(c[:namesAt]), tiled.Size))
}

func (c candidates) slots() []float64 { return c[namesAt:stopAt] }

func (c candidates) names() (names []int) {
	for _, name := range c.slots() {
		names = append(names, int(name))
	}
	return names
}

// runTournament returns the vectors that all ranks pick from. They also agree on whether to halt.
func (p *projector) runTournament(rows partition.Range, products tiled.Panel) (candidates, error) {
	if p.tournament == nil {
		p.tournament = &tournament{
			reduction: comm.NewReduction(p.c, candidatesSize, p.combine),
			entrants:  make(candidates, candidatesSize), winners: tiled.NewPanel(tiled.Depth),
		}
	}
	t := p.tournament
	t.rows = rows
	p.nominate(t.entrants, products, p.vectors.Names)
	t.entrants[stopAt] = float64(p.result.Stop)
	err := t.reduction.Run(t.entrants)
	p.result.Stop = until.Stop(t.entrants[stopAt])
	for strip, tile := range t.entrants.products() {
		copy(t.winners[strip], tile)
	}
	return t.entrants, err
}

// combine is a comm.Combine. It orders the two sets by their names, so that it is commutative.
func (p *projector) combine(into, other []float64) {
	first, second := candidates(slices.Clone(into)), candidates(other)
	if slices.Compare(first.slots(), second.slots()) > 0 {
		first, second = second, first
	}
	p.nominate(into, slices.Concat(first.products(), second.products()), slices.Concat(first.names(), second.names()))
	into[stopAt] = max(into[stopAt], other[stopAt])
}

// nominate fills the slots with the vectors that the method would pick from some.
func (p *projector) nominate(into candidates, products tiled.Panel, names []int) {
	t := p.tournament
	positions := p.forced(t.rows, names)
	if positions == nil {
		missingStrips := max(len(products)-len(t.scratch), 0)
		t.scratch = append(t.scratch, tiled.NewPanel(missingStrips*tiled.Width)...)
		for strip, tile := range products {
			copy(t.scratch[strip], tile)
		}
		positions, _ = p.panel.eliminate(t.scratch[:len(products)], t.rows.Len(), p.pivotWeights(names), nil)
	}
	clear(into[:stopAt])
	columns, slots := into.products(), into.slots()
	for slot := range slots {
		slots[slot] = tiled.None
		if slot < len(positions) && positions[slot] != tiled.None {
			slots[slot] = float64(names[positions[slot]])
			tiled.CopyColumn(columns.Column(slot), products.Column(positions[slot]))
		}
	}
}
