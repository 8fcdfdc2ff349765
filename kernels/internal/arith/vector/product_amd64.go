package vector

//go:noescape
func productAVX512(rows, depth, stride int, c, a, b, ahead *float64)

//go:noescape
func productAVX2(rows, depth, stride int, c, a, b, ahead *float64)
