package projection

import (
	"slices"

	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/linsys/tiled"
	"github.com/pincer/pincer/kernels/until"
	"github.com/pincer/pincer/partition"
)

// A tournament picks a block's vectors with one reduction instead of one for each
// row (Grigori, Demmel and Xiang's tournament pivoting). Each rank picks from its
// own, and whenever two teams meet, the method picks again from both.
type tournament struct {
	reduction *comm.Reduction
	rows      partition.Range
	own       team
	trial     tiled.Panel // a copy to pick from
	winners   tiled.Panel // those of the last block, before they were eliminated
}

// A team has a place for each row: the products of its vectors as a panel, their
// names, and at its end a wish to halt.
type team []float64

const teamSize = tiled.Depth*tiled.Depth + tiled.Depth + 1

func (t team) panel() tiled.Panel {
	return slices.Collect(slices.Chunk([]float64(t[:tiled.Depth*tiled.Depth]), tiled.Size))
}

func (t team) places() []float64 { return t[tiled.Depth*tiled.Depth:][:tiled.Depth] }

func (t team) names() (names []int) {
	for _, name := range t.places() {
		names = append(names, int(name))
	}
	return names
}

// playOff returns the products and names of the vectors that all ranks pick from.
func (p *projector) playOff(rows partition.Range, products tiled.Panel) (tiled.Panel, []int, error) {
	if p.match == nil {
		p.match = &tournament{own: make(team, teamSize), reduction: comm.NewReduction(p.c, teamSize, p.meet), winners: tiled.NewPanel(tiled.Depth)}
	}
	own := p.match.own
	p.match.rows, own[teamSize-1] = rows, float64(p.Stop)
	p.field(own, products, p.vectors.Names)
	err := p.match.reduction.Run(own)
	p.Stop = until.Stop(own[teamSize-1])
	for strip, tile := range own.panel() {
		copy(p.match.winners[strip], tile)
	}
	return own.panel(), own.names(), err
}

// meet is a comm.Combine.
func (p *projector) meet(sum, other []float64) {
	first, second := team(slices.Clone(sum)), team(other)
	if slices.Compare(first.places(), second.places()) > 0 {
		first, second = second, first
	}
	p.field(sum, slices.Concat(first.panel(), second.panel()), slices.Concat(first.names(), second.names()))
	sum[teamSize-1] = max(sum[teamSize-1], other[teamSize-1])
}

// field fills a team with the vectors that the method would pick from some.
func (p *projector) field(t team, products tiled.Panel, names []int) {
	m := p.match
	positions := p.forced(m.rows, names)
	if positions == nil {
		m.trial = append(m.trial, tiled.NewPanel(max(len(products)-len(m.trial), 0)*tiled.Width)...)
		for strip, tile := range products {
			copy(m.trial[strip], tile)
		}
		positions, _ = p.panel.eliminate(m.trial[:len(products)], m.rows.Len(), p.weights(names), nil)
	}
	clear(t[:teamSize-1])
	columns := t.panel()
	for place := range tiled.Depth {
		if t.places()[place] = tiled.None; place < len(positions) && positions[place] != tiled.None {
			t.places()[place] = float64(names[positions[place]])
			tiled.CopyColumn(columns.Column(place), products.Column(positions[place]))
		}
	}
}
