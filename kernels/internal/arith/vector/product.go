package vector

import (
	"math"

	"github.com/pincer/pincer/kernels/internal/arith/lane"
	"github.com/pincer/pincer/kernels/isa"
)

// The shape of the blocks that Product works on.
const (
	BlockRows  = 8
	StripWidth = 24
)

// Product adds a·b to c. The rows of b and c have StripWidth numbers, and c has
// a multiple of BlockRows of them. Those of a start stride apart. Each entry of
// c takes its terms in order, by one fused multiply-add each, to nearest.
// Meanwhile ahead, which the caller needs next, is fetched into the cache.
func Product(c, a []float64, stride int, b, ahead []float64) {
	rows, depth := len(c)/StripWidth, len(b)/StripWidth
	if rows == 0 || depth == 0 {
		return
	}
	if rows%BlockRows != 0 || len(a) < (rows-1)*stride+depth {
		panic(lane.TooShort)
	}
	switch isa.Current() {
	case isa.AVX512:
		productAVX512(rows, depth, stride, &c[0], &a[0], &b[0], &ahead[0])
	case isa.AVX2:
		productAVX2(rows, depth, stride, &c[0], &a[0], &b[0], &ahead[0])
		productAVX2(rows, depth, stride, &c[StripWidth/2], &a[0], &b[StripWidth/2], &ahead[0])
	default:
		productPortable(c, a, stride, b)
	}
}

func productPortable(c, a []float64, stride int, b []float64) {
	for row := range len(c) / StripWidth {
		factors := a[row*stride:][:len(b)/StripWidth]
		for column := 0; column < StripWidth; column += 6 {
			sums := (*[6]float64)(c[row*StripWidth+column:])
			s0, s1, s2, s3, s4, s5 := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]
			for k, f := range factors {
				x := (*[6]float64)(b[k*StripWidth+column:])
				s0, s1, s2 = math.FMA(f, x[0], s0), math.FMA(f, x[1], s1), math.FMA(f, x[2], s2)
				s3, s4, s5 = math.FMA(f, x[3], s3), math.FMA(f, x[4], s4), math.FMA(f, x[5], s5)
			}
			*sums = [6]float64{s0, s1, s2, s3, s4, s5}
		}
	}
}
