package matrices

import (
	"math"
	"math/big"
	"math/bits"
	"runtime"
	"sync"

	"github.com/pincer/pincer/kernels/matrix"
)

const mantissaBits = 53

// A term is an entry of A, as whole·2^exponent.
type term struct {
	row, exponent int
	whole         int64
}

// defect bounds |I − S·A| from above, for a matrix S with |S| ≤ |R|: it is R cut
// off at a fixed place in each row. The product is exact.
//
// With powers of two taken out of the rows and columns, both factors are whole
// numbers. A column of S is packed into one long integer, with a slot for each row
// (Kronecker's substitution). So one multiplication serves a whole column.
func defect(a *matrix.Sparse, r []float64) []float64 {
	n := a.Order()
	columns, least, rowScale, span := wholeColumns(a)
	const spareBits = 40
	keptBits := span + spareBits // of a row of R, from its greatest entry down
	units := make([]int, n)      // S[i][k] = whole·2^(units[i] − rowScale[k])
	for i := range units {
		units[i] = exponentOfZero
		for k, value := range r[i*n:][:n] {
			if value != 0 {
				_, exponent := math.Frexp(value)
				units[i] = max(units[i], exponent+rowScale[k]-keptBits)
			}
		}
	}

	// Pack the columns of S.
	slot := (keptBits+span+bits.Len(uint(n))+1)/8 + 1 // bytes, with room for a sign
	packed := make([]*big.Int, n)
	inParallel(n, func(k int) {
		positive, negative := make([]byte, n*slot), make([]byte, n*slot)
		var whole big.Int
		for i := range n {
			entry := big.NewFloat(r[i*n+k])
			entry.SetMantExp(entry, rowScale[k]-units[i]).Int(&whole)
			if whole.Sign() < 0 {
				whole.FillBytes(negative[i*slot:][:slot])
			} else {
				whole.FillBytes(positive[i*slot:][:slot])
			}
		}
		packed[k] = new(big.Int).Sub(new(big.Int).SetBytes(positive), whole.SetBytes(negative))
	})

	// Each column of S·A is a sum of those. Half a slot's range, added to each slot, keeps them from borrowing.
	halves, g := make([]byte, n*slot), make([]float64, n*n)
	for i := range n {
		halves[i*slot] = 0x80
	}
	half := new(big.Int).SetBytes(halves[:slot])
	inParallel(n, func(j int) {
		sum := new(big.Int).SetBytes(halves)
		var factor, product big.Int
		for _, t := range columns[j] {
			sum.Add(sum, product.Mul(packed[t.row], factor.Lsh(factor.SetInt64(t.whole), uint(t.exponent-least[j]))))
		}
		slots, entry := sum.FillBytes(make([]byte, n*slot)), exactly(0)
		for i := range n {
			entry.SetInt(factor.Sub(factor.SetBytes(slots[i*slot:][:slot]), half))
			entry.SetMantExp(entry, units[i]+least[j])
			if i == j {
				entry.Sub(entry, big.NewFloat(1))
			}
			size, accuracy := entry.Abs(entry).Float64()
			if accuracy == big.Below {
				size = math.Nextafter(size, math.Inf(1))
			}
			g[i*n+j] = size
		}
	})
	return g
}

// wholeColumns returns those of A with 2^rowScale taken out of each row, their least
// exponents, and the most bits that an entry has as a multiple of that power of two.
func wholeColumns(a *matrix.Sparse) (columns [][]term, least, rowScale []int, span int) {
	n := a.Order()
	columns, least, rowScale = make([][]term, n), make([]int, n), make([]int, n)
	for k := range n {
		row, greatest := a.Row(k), 0.0
		for _, value := range row.Values {
			greatest = max(greatest, math.Abs(value))
		}
		_, rowScale[k] = math.Frexp(greatest)
		for at, j := range row.Columns {
			fraction, exponent := math.Frexp(row.Values[at])
			t := term{k, exponent - mantissaBits - rowScale[k], int64(math.Ldexp(fraction, mantissaBits))}
			columns[j] = append(columns[j], t)
			least[j] = min(least[j], t.exponent)
		}
	}
	for j, column := range columns {
		for _, t := range column {
			span = max(span, t.exponent-least[j]+mantissaBits)
		}
	}
	return columns, least, rowScale, span
}

func inParallel(count int, do func(i int)) {
	var workers sync.WaitGroup
	for first, stride := 0, runtime.GOMAXPROCS(0); first < stride; first++ {
		workers.Go(func() {
			for i := first; i < count; i += stride {
				do(i)
			}
		})
	}
	workers.Wait()
}
