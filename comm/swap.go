package comm

import "github.com/pincer/pincer/partition"

// A Swap moves layers from the ranks that have them to the ranks that want
// them. It serves for halos of any depth, and for gathering a small grid onto
// one rank and spreading it again.
type Swap struct {
	c               Comm
	sends, receives []transfer
}

type transfer struct {
	peer   int
	layers partition.Range
}

// NewSwap plans a swap. All ranks must pass the same ranges, by rank, and no
// two ranks may have the same layer.
func NewSwap(c Comm, has, wants []partition.Range) *Swap {
	s := &Swap{c: c}
	for peer := range c.Size() {
		if layers := has[c.Rank()].Intersect(wants[peer]); peer != c.Rank() && layers.Len() > 0 {
			s.sends = append(s.sends, transfer{peer, layers})
		}
		if layers := has[peer].Intersect(wants[c.Rank()]); peer != c.Rank() && layers.Len() > 0 {
			s.receives = append(s.receives, transfer{peer, layers})
		}
	}
	return s
}

// Run swaps layers that pack and unpack turn into messages and back.
func (s *Swap) Run(pack func(partition.Range) []byte, unpack func(partition.Range, []byte) error) error {
	for _, t := range s.sends {
		if err := s.c.Send(t.peer, TagHalo, pack(t.layers)); err != nil {
			return err
		}
	}
	for _, t := range s.receives {
		message, err := Receive(s.c, t.peer, TagHalo)
		if err == nil {
			err = unpack(t.layers, message)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// SwapArray swaps layers of an array that holds size numbers for each layer
// from first on.
func SwapArray[T Number](s *Swap, array []T, first, size int) error {
	part := func(layers partition.Range) []T { return array[(layers.Lo-first)*size : (layers.Hi-first)*size] }
	return s.Run(
		func(layers partition.Range) []byte { return Bytes(part(layers)) },
		func(layers partition.Range, message []byte) error { return Decode(part(layers), message) })
}
