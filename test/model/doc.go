// Package model builds small systems from formulas, for the kernels' tests and
// examples. It is no part of the API.
package model
