package schedule

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/internal/arith/vector"
)

// AllColours follows the colours 0 and 1.
const AllColours = 2

// A Border is where a part meets another rank's, which has one for this rank too.
type Border struct {
	Peer int
	// Edge is the positions that the peer needs and Halo those that it sends, by colour.
	Edge, Halo [3][]int
	buffer     []float64
}

func (b *Border) allocate() {
	if b.buffer == nil {
		b.buffer = make([]float64, 2*max(len(b.Edge[AllColours]), len(b.Halo[AllColours])))
	}
}

// pack returns the intervals of the edge.
func (b *Border) pack(x vector.Span, colour int) []float64 {
	b.allocate()
	for i, at := range b.Edge[colour] {
		b.buffer[2*i], b.buffer[2*i+1] = x.Lo()[at], x.Hi()[at]
	}
	return b.buffer[:2*len(b.Edge[colour])]
}

// inbox returns where to receive a halo for merge.
func (b *Border) inbox(colour int) []float64 {
	b.allocate()
	return b.buffer[:2*len(b.Halo[colour])]
}

// merge intersects the halo with the one in the inbox, so that a late or
// repeated one does no harm. It reports whether that narrowed anything.
func (b *Border) merge(x vector.Span, colour int) (changed bool) {
	for i, at := range b.Halo[colour] {
		if lo := b.buffer[2*i]; lo > x.Lo()[at] {
			x.Lo()[at], changed = lo, true
		}
		if hi := b.buffer[2*i+1]; hi < x.Hi()[at] {
			x.Hi()[at], changed = hi, true
		}
	}
	return changed
}

// Refresh makes the halos equal to the neighbours' edges, so that the ranks'
// boxes are parts of one box.
func (p *Part) Refresh() error {
	for _, b := range p.Borders {
		if err := p.Comm.Send(b.Peer, comm.TagHalo, comm.Bytes(b.pack(p.X, AllColours))); err != nil {
			return err
		}
	}
	for _, b := range p.Borders {
		if err := comm.ReceiveInto(p.Comm, b.Peer, comm.TagHalo, b.inbox(AllColours)); err != nil {
			return err
		}
		for i, at := range b.Halo[AllColours] {
			p.X.Lo()[at], p.X.Hi()[at] = b.buffer[2*i], b.buffer[2*i+1]
		}
	}
	return nil
}
