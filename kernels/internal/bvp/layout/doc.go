// Package layout says where in memory a rank keeps the points of its slab.
//
// A method chooses a Layout in which the points that it updates together are next
// to one another. Their neighbours are then at fixed distances, and a vector kernel
// can take any run of positions, which is called a chunk. A chunk may include
// Dirichlet points and padding; what is computed for those is ignored.
//
//	Rows     multigrid and its proof
//	Chequer  red-black and Jacobi relaxation
//	Lines    zebra relaxation
package layout
