package quantity

import (
	"github.com/pincer/pincer/kernels/expr"
	"github.com/pincer/pincer/kernels/grid"
	"github.com/pincer/pincer/kernels/internal/pde/patch"
)

// A weight gives φ of Green's formula on each patch. It is continuous, and on a patch it is linear in each coordinate.
type weight func(*patch.Patch) *expr.Node

// everywhere returns the weight that has one formula on all patches.
func everywhere(phi *expr.Node) weight { return func(*patch.Patch) *expr.Node { return phi } }

// A node is a point of the lattice of breaks, by the index of its break along each axis.
type node [3]int

// cornersOf returns the nodes of a face.
func cornersOf(l *patch.Layout, f *patch.Face) []node {
	corners := []node{f.Patch.Segment}
	corners[0][f.Axis] += f.End
	for axis := range l.Dim {
		if axis == f.Axis {
			continue
		}
		for _, corner := range corners {
			corner[axis]++
			corners = append(corners, corner)
		}
	}
	return corners
}

// dirichletNodes returns those of a side's Dirichlet faces, and those of all other Dirichlet faces.
func dirichletNodes(l *patch.Layout, side int) (own, others map[node]bool) {
	own, others = map[node]bool{}, map[node]bool{}
	for _, f := range l.Faces {
		if f.Value == nil {
			continue
		}
		for _, corner := range cornersOf(l, f) {
			if f.Side == side {
				own[corner] = true
			} else {
				others[corner] = true
			}
		}
	}
	return own, others
}

// isApart reports whether a side touches no Dirichlet face of another. Two faces of a lattice that touch share a node.
func isApart(l *patch.Layout, side int) bool {
	own, others := dirichletNodes(l, side)
	for n := range own {
		if others[n] {
			return false
		}
	}
	return true
}

// multilinear returns the weight that interpolates 1 at a side's nodes and 0 at all others. On a face it depends only on
// that face's nodes. So it is continuous, 1 on the side and, if the side is apart, 0 on the other Dirichlet faces.
func multilinear(l *patch.Layout, side int) weight {
	own, _ := dirichletNodes(l, side)
	return func(p *patch.Patch) *expr.Node { return interpolate(l, own, p.Segment, l.Dim) }
}

// interpolate returns that weight along the first few axes, on the segments that start at a node.
func interpolate(l *patch.Layout, ones map[node]bool, first node, axes int) *expr.Node {
	if axes == 0 {
		if ones[first] {
			return expr.Int(1)
		}
		return expr.Int(0)
	}
	axis, next := axes-1, first
	next[axis]++
	from, to := interpolate(l, ones, first, axis), interpolate(l, ones, next, axis)
	if expr.Same(from, to) {
		return from
	}
	// from + (to − from)·(x − break)/length
	way := expr.Sub(expr.Variable(grid.X+expr.Var(axis)), l.Breaks[axis][first[axis]])
	return expr.Add(from, expr.Mul(expr.Sub(to, from), expr.Div(way, l.Length(axis, first[axis]))))
}
