// Package grid turns a boundary value problem into the finite system that
// Pincer encloses, and holds what the methods for it have in common.
//
// The problem is ∇·(k∇u) − b·∇u = f on a box. Each equation of its system is
// multiplied by a positive number, which changes no solution, to become
//
//	F_p(u) = Σ w_pq·(u_p − u_q) + source_p(u_p) = 0,
//
// where q runs over the neighbours of the point p and w_pq > 0. Without a velocity b,
// w_pq = w_qp. If k uses u, the weights depend on the mean of u_p and u_q. Weights
// and source are formulas in the indices of p, so the shape of the box, its
// sides, its geometry and its materials need no code in the methods.
//
// This package is no part of the API.
package grid
