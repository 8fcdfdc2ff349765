// Package vector holds the kernels that work on whole chunks of a row.
//
// Each kernel is described once, lane by lane, in kernels/internal/gen, which also
// says why it is right. From that description come its AVX-512 and AVX2 assembly and its
// portable twin, and all three give the same bits. The first slice that a
// kernel takes sets the number of lanes; the others may be longer.
//
// The interval kernels are stricter than package interval. A lane whose ends
// are NaN is undefined: the operation was not shown to be defined on all of its
// arguments. Undefined arguments give an undefined result, so any other result
// proves that the formula is defined on the whole box. An infinite end stands
// for a finite value that overflowed.
package vector
