package relax

import (
	"github.com/pincer/pincer/comm"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/bvp/narrow"
	"github.com/pincer/pincer/kernels/internal/ranks/halo"
	"github.com/pincer/pincer/kernels/internal/ranks/schedule"
)

// The colours.
const (
	red = iota
	black
)

// firstColour returns the colour that a layout stores first: that of the window's first point.
func firstColour(box *narrow.Box) int {
	return box.Colour(grid.Point{box.Window[0].Lo, box.Window[1].Lo, box.Window[2].Lo})
}

// newJacobi returns the sweep that updates every point from the last iteration's box.
func newJacobi(c comm.Comm, box *narrow.Box) sweep {
	updates := box.Cut(box.Unknowns, box.Own).Len()
	return func(ranks schedule.Coupling) error {
		if err := ranks.Await(halo.AllColours); err != nil {
			return err
		}
		box.UpdateAll()
		c.Work(updates)
		return ranks.Publish(halo.AllColours)
	}
}

// newZebra returns the sweep that updates the even lines along x, and then the odd ones.
func newZebra(c comm.Comm, box *narrow.Box) sweep {
	var updates [2]int // by colour
	own := box.Cut(box.Unknowns, box.Own)
	for p := range own.Rows {
		updates[box.Colour(p)] += own[0].Len()
	}
	first := firstColour(box)
	return func(ranks schedule.Coupling) error {
		for colour := range 2 {
			if err := ranks.Await(1 - colour); err != nil {
				return err
			}
			box.UpdateLines(colour ^ first)
			c.Work(updates[colour])
			if err := ranks.Publish(colour); err != nil {
				return err
			}
		}
		return nil
	}
}
