// Package nist reads NIST's reference problems in nonlinear regression, for the
// tests and benchmarks. It is no part of the API.
package nist
