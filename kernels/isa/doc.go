// Package isa chooses the instruction set that the vector kernels run on.
// Every choice gives the same bits, so the choice is one for the process.
//
// This package is no part of the API.
package isa
