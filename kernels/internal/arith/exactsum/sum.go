package exactsum

import (
	"math"
	"math/big"

	"github.com/pincer/pincer/comm"
)

const (
	digitBits = 32
	digits    = 70 // enough for every double, and for carries above them
)

// A Sum is a number in fixed point, whose unit is the least double. The zero
// value is 0.
type Sum struct {
	digits  [digits]int64
	pending int  // additions since the last carry
	broken  bool // a term was not finite
}

// Add adds the terms. It is fastest where neighbours have the same sign and exponent.
func (s *Sum) Add(terms ...float64) {
	const longestRun = 1 << 10 // whose mantissas fit into a word together
	for len(terms) > 0 {
		head, fractions, n := math.Float64bits(terms[0])>>52, uint64(0), 0
		for _, x := range terms[:min(len(terms), longestRun)] {
			if math.Float64bits(x)>>52 != head {
				break
			}
			fractions, n = fractions+math.Float64bits(x)&(1<<52-1), n+1
		}
		exponent := int(head & 0x7ff)
		s.broken = s.broken || exponent == 0x7ff
		if exponent > 0 {
			exponent, fractions = exponent-1, fractions+uint64(n)<<52
		}
		s.addUnits(1-2*int64(head>>11), fractions, exponent)
		terms = terms[n:]
	}
}

// addUnits adds sign·mantissa·2^exponent units.
func (s *Sum) addUnits(sign int64, mantissa uint64, exponent int) {
	d, shift := s.digits[exponent/digitBits:][:3], uint(exponent%digitBits)
	d[0] += sign * int64(uint32(mantissa<<shift))
	d[1] += sign * int64(uint32(mantissa>>(digitBits-shift)))
	d[2] += sign * int64(mantissa>>1>>(2*digitBits-1-shift))
	s.pending++
	if s.pending == 1<<30 {
		s.carry()
	}
}

func (s *Sum) carry() {
	for i := range digits - 1 {
		s.digits[i+1] += s.digits[i] >> digitBits
		s.digits[i] &= 1<<digitBits - 1
	}
	s.pending = 0
}

// AllReduce replaces each sum by its total over all ranks. Digits travel as
// doubles, which add them exactly for up to 2²¹ ranks.
func AllReduce(c comm.Comm, sums ...*Sum) error {
	var values []float64
	for _, s := range sums {
		s.carry()
		for _, d := range s.digits {
			values = append(values, float64(d))
		}
		values = append(values, comm.Flag(s.broken))
	}
	err := comm.AllReduce(c, values, comm.Sum)
	for _, s := range sums {
		for i := range s.digits {
			s.digits[i] = int64(values[i])
		}
		s.broken, values = values[digits] > 0, values[digits+1:]
		s.carry()
	}
	return err
}

// Rat returns the sum, or nil if a term was not finite.
func (s *Sum) Rat() *big.Rat {
	if s.broken {
		return nil
	}
	units := new(big.Int)
	for i := digits - 1; i >= 0; i-- {
		units.Add(units.Lsh(units, digitBits), big.NewInt(s.digits[i]))
	}
	return new(big.Rat).SetFrac(units, new(big.Int).Lsh(big.NewInt(1), 1074))
}

// Float returns the double nearest to the sum, or NaN if a term was not finite.
func (s *Sum) Float() float64 {
	if s.broken {
		return math.NaN()
	}
	x, _ := s.Rat().Float64()
	return x
}
