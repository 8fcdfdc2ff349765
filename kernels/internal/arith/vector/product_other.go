//go:build !amd64

package vector

// Package isa never chooses these here.
var productAVX512, productAVX2 func(rows, depth, stride int, c, a, b, ahead *float64)
