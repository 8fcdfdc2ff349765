// Package enclose computes guaranteed bounds on the solution of a grid.System, by
// whichever method is asked for. methods.go has the table of methods.
//
// This package is no part of the API.
package enclose
