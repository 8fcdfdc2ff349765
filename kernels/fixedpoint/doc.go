// Package fixedpoint encloses the solutions of x = A·x + b, for a sparse A whose
// entries may be uncertain. It is no part of the API.
//
// It finds a v > 0 with |A|·v < v, starts from a multiple of [−v, v], and narrows that by
// X ← X ∩ (A·X + b), with barriers between the ranks or without, as on a grid. The box and
// all that is proved of it are in kernels/internal/linsys/contraction. This package only
// schedules the work, and is not trusted.
package fixedpoint
