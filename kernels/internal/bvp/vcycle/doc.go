// Package vcycle solves the linear systems
//
//	c_p·e_p + Σ w_pq·(e_p − e_q) = r_p
//
// roughly, by multigrid in float32, with e = 0 at points that are no unknowns.
// It only makes guesses: no proof rests on it.
//
// Coarse grids come from the weights alone (coarsen.go), so any number of
// points, long cells, jumps and holes need no cases of their own. Each rank
// repeats a few of its neighbours' layers, so that a level costs one exchange
// (plan.go). Results have the same bits for any number of ranks.
package vcycle
