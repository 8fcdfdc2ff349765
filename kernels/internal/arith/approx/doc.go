// Package approx holds the vector kernels that round to nearest and only make
// guesses: the smoothers and grid transfers of the V-cycle, in single precision,
// and the conversions between that and Newton's iterate. No proof rests on them.
//
// They are generated like those of package vector, from gen/approx_*.go.
package approx
