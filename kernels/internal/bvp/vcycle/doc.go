// Package vcycle solves the linear systems
//
//	c_p·e_p + Σ w_pq·(e_p − e_q) = r_p
//
// roughly, by multigrid V-cycles in single precision, with e = 0 at Dirichlet points.
// It only makes guesses: no proof rests on it.
//
//	cycle.go               the V-cycle
//	sweep.go, constant.go  the smoother, red-black Gauss–Seidel, and its fast path
//	transfer.go            restriction and prolongation
//	coarsen.go             the coarse grids' weights
//	direct.go, line.go     the coarsest grid
//	conjugate.go           conjugate gradients, with the cycle as preconditioner
//	general*.go            what differs unless w_pq = w_qp: coarse grids, LU and BiCGSTAB
//	zebra.go               the smoother for fast flows
//	plan.go                which layers each rank works on
//
// Coarse grids come from the weights alone, so any number of points, long cells, jumps
// and holes need no cases of their own. Each rank repeats a few of its neighbours' layers,
// so that a level costs one exchange. Results are bit for bit the same on any number of ranks.
package vcycle
