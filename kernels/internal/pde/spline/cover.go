package spline

import "github.com/pincer/pincer/kernels/internal/pde/patch"

// A Cover has the regions of whole cells, for each patch and face of a layout.
type Cover struct {
	Layout *patch.Layout
	Mesh   Mesh
	cells  [][]*Strip    // by axis and segment
	ends   [][][2]*Strip // likewise
}

// NewCover returns that of a mesh which fits the layout.
func NewCover(l *patch.Layout, m Mesh) *Cover {
	c := &Cover{Layout: l, Mesh: m, cells: make([][]*Strip, l.Dim), ends: make([][][2]*Strip, l.Dim)}
	for axis, segments := range m {
		for segment, knots := range segments {
			windows := make([]Window, len(knots)-1)
			for cell := range windows {
				windows[cell] = Window{Cell: cell, Hi: 1}
			}
			c.cells[axis] = append(c.cells[axis], Intervals(l, m, axis, segment, windows))
			c.ends[axis] = append(c.ends[axis], [2]*Strip{
				Points(l, m, axis, segment, []Window{{}}),
				Points(l, m, axis, segment, []Window{{Cell: len(windows) - 1, Lo: 1, Hi: 1}}),
			})
		}
	}
	return c
}

// Inside returns the cells of a patch.
func (c *Cover) Inside(p *patch.Patch) Region {
	r := Region{Mesh: c.Mesh}
	for axis := range c.Mesh {
		r.Strips = append(r.Strips, c.cells[axis][p.Segment[axis]])
	}
	return r
}

// On returns the sides of cells that make up a face.
func (c *Cover) On(f *patch.Face) Region {
	r, segment := c.Inside(f.Patch), f.Patch.Segment[f.Axis]
	r.Strips[f.Axis] = c.ends[f.Axis][segment][f.End]
	if f.Beyond != nil {
		r.Beyond = c.ends[f.Axis][segment+1][0]
	}
	return r
}

// Piece returns the region of one of the layout's pieces, which are its Patches and then its Faces.
func (c *Cover) Piece(piece int) Region {
	if piece < len(c.Layout.Patches) {
		return c.Inside(c.Layout.Patches[piece])
	}
	return c.On(c.Layout.Faces[piece-len(c.Layout.Patches)])
}
