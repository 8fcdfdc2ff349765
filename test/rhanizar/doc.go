// Package rhanizar holds the examples of Rhanizar (2002) as jobs, for the tests
// and benchmarks. It is no part of the API.
package rhanizar
