// Package arith has no code. The packages below it are the arithmetic that all methods
// use, and its test compares every assembly kernel with its portable twin.
package arith
