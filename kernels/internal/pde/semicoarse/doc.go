// Package semicoarse approximately solves systems of three, five or seven points on a tensor grid.
//
// On a graded mesh, cells are thin along every axis somewhere, which defeats a point smoother. This is Schaffer's
// multigrid method: it coarsens the last axis only and relaxes whole planes, each by one cycle of the same method in
// one dimension less, down to lines that are solved exactly. The coarse matrices keep the stencil of the fine one.
package semicoarse
