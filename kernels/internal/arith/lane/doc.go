// Package lane has the operations on one lane for which Go has no operator, as the
// portable twins of the kernels use them. Each does what its instruction does, NaN
// and signed zeros included.
package lane
