// Package partition says which rank owns which rows, slices, columns or
// directions. Every rank can work out every other's share, so none is sent.
//
// This package is no part of the API.
package partition
