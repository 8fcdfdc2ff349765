package oracle

import "math/big"

// Rat returns a double as a fraction.
func Rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// Rats returns doubles as fractions.
func Rats(x []float64) (all []*big.Rat) {
	for _, value := range x {
		all = append(all, Rat(value))
	}
	return all
}

// Holds reports whether lo ≤ x ≤ hi.
func Holds(lo float64, x *big.Rat, hi float64) bool {
	return (lo < 0 && Rat(lo) == nil || Rat(lo) != nil && Rat(lo).Cmp(x) <= 0) &&
		(hi > 0 && Rat(hi) == nil || Rat(hi) != nil && Rat(hi).Cmp(x) >= 0)
}

// Eliminate solves A·x = b exactly, for a matrix given row after row, and also
// returns its determinant. If that is zero, x is nil.
func Eliminate(a, b []*big.Rat) (x []*big.Rat, determinant *big.Rat) {
	n, rows := len(b), [][]*big.Rat(nil)
	for i := range n {
		rows = append(rows, append(append([]*big.Rat(nil), a[i*n:][:n]...), b[i]))
	}
	determinant = big.NewRat(1, 1)
	for k := range n {
		pivot := k
		for pivot < n && rows[pivot][k].Sign() == 0 {
			pivot++
		}
		if pivot == n {
			return nil, new(big.Rat)
		} else if pivot != k {
			rows[k], rows[pivot] = rows[pivot], rows[k]
			determinant.Neg(determinant)
		}
		determinant.Mul(determinant, rows[k][k])
		for i, row := range rows {
			if i == k || row[k].Sign() == 0 {
				continue
			}
			factor := new(big.Rat).Quo(row[k], rows[k][k])
			for j := k; j <= n; j++ {
				term := new(big.Rat).Mul(factor, rows[k][j])
				row[j] = term.Sub(row[j], term)
			}
		}
	}
	for i, row := range rows {
		x = append(x, new(big.Rat).Quo(row[n], row[i]))
	}
	return x, determinant
}
