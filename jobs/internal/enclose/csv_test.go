package enclose

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/pincer/pincer/test/oracle"
)

func TestABoundInCSVIsRoundedOutwardAndReadsBack(t *testing.T) {
	numbers := []float64{0, 1, 0.1, 0x1p-8, 0x1p-9, 999999.99609375, 1e6, 1e22, 1e23, 0x1p-1074, math.MaxFloat64}
	for power := -320; power <= 308; power++ {
		x := math.Pow10(power)
		numbers = append(numbers, x, math.Nextafter(x, 0), math.Ldexp(1, 3*power))
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		numbers = append(numbers, math.Float64frombits(r.Uint64N(0x7ff<<52)), r.Float64(), float64(r.IntN(1<<30))/256)
	}
	for _, size := range numbers {
		for _, x := range []float64{size, -size} {
			for outward, upper := range map[int]bool{-1: false, 1: true} {
				text := string(appendBound([]byte("1e9,"), x, upper)[4:])
				decimal, _ := new(big.Rat).SetString(text)
				back, err := strconv.ParseFloat(text, 64)
				if err != nil || back != x || decimal.Cmp(oracle.Rat(x)) == -outward {
					t.Fatalf("%x as an upper bound (%v) is %s", x, upper, text)
				}
			}
		}
	}
}
