// Package interval is arithmetic on closed intervals of real numbers, rounded
// outward.
//
// Operations follow the set-based rules of IEEE 1788: the result holds the
// image of every point of the arguments at which the operation is defined, so
// Sqrt of [-1, 4] is [0, 2] and Log of [-2, -1] is empty. A caller that needs
// the operation defined on the whole argument checks the domain itself.
//
// Add, Sub, Mul, Div, Sqr and Sqrt return the tightest interval of doubles.
// Each end of every other result is at most four doubles beyond the tightest.
// The argument for that starts in pair.go and series.go and ends beside each
// function. From package math it uses only what IEEE 754 specifies exactly.
package interval
