package table

// This file tells whether a number is a statistic of a column, and how easily a mere value could be equal to it.

import (
	"math"
	"strconv"
	"strings"
)

// moments sum up a column by Welford's recurrence.
type moments struct {
	count, sum, mean float64
	squares          float64 // Σ (x − mean)²
}

func (m *moments) add(x float64) {
	step := x - m.mean
	m.count++
	m.sum += x
	m.mean += step / m.count
	m.squares += step * (x - m.mean)
}

func (m moments) deviation() float64 { return math.Sqrt(m.squares / (m.count - 1)) }

// populationDeviation divides by n and not by n − 1, as NumPy does.
func (m moments) populationDeviation() float64 { return math.Sqrt(m.squares / m.count) }

// A statistic is one that people put below a column.
type statistic struct {
	name   string // in the plural
	of     func(moments) float64
	isSum  bool // the roundings of the values add up in it
	pivots bool // a pivot table has it in the same row as others of this kind
}

var statistics = []statistic{
	{name: "sums", of: func(m moments) float64 { return m.sum }, isSum: true, pivots: true},
	{name: "means", of: func(m moments) float64 { return m.mean }, pivots: true},
	{name: "standard deviations", of: moments.deviation},
	{name: "standard deviations", of: moments.populationDeviation},
	{name: "standard errors", of: func(m moments) float64 { return m.deviation() / math.Sqrt(m.count) }},
	{name: "standard errors", of: func(m moments) float64 { return m.populationDeviation() / math.Sqrt(m.count) }},
	{name: "variances", of: func(m moments) float64 { return m.squares / (m.count - 1) }},
}

// A printed is a number with the unit of its last digit, which is 0.01 for 2.50.
type printed struct{ value, unit float64 }

// printedAs takes a cell that is a number.
func printedAs(cell string) printed {
	value, _ := Number(cell)
	mantissa, exponent, _ := strings.Cut(strings.ToLower(spelling.Replace(cell)), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent) // 0 if there is none
	return printed{value, math.Pow(10, float64(power)-float64(len(decimals)))}
}

// roundoff is the relative difference that another order of summation may make.
const roundoff = 1e-10

// matches reports whether a number is the statistic of a column, to its printed digits.
func (s statistic) matches(p printed, m moments) bool {
	const wholeTolerance = 0.1 // 0 and 1 are common values, and are not taken for 0.3 and 0.6
	exact := s.of(m)
	tolerance := p.unit / 2
	switch {
	case p.unit >= 1:
		tolerance = min(tolerance, wholeTolerance*math.Abs(exact))
	case s.isSum:
		tolerance *= math.Sqrt(m.count)
	}
	return math.Abs(p.value-exact) <= tolerance+roundoff*math.Abs(exact) && !math.IsInf(exact, 0)
}

// A profile describes the values of a column, as seen from one more value below them.
type profile struct {
	progression
	lo, hi    float64
	grain     float64 // the largest step of which all values are multiples, or 0 if the next is none
	repeats   int     // of the next value
	continued bool    // the next value goes on in the values' constant step, which is not 0
}

func profileOf(values []float64, next float64) profile {
	const (
		grainDigits = 10
		tiny        = 1e-290 // keeps the finest grain from underflowing
	)
	p := profile{lo: values[0], hi: values[0]}
	for _, x := range values {
		p.add(x)
		p.lo = min(p.lo, x)
		p.hi = max(p.hi, x)
	}
	largest := max(-p.lo, p.hi, math.Abs(next), tiny)
	finest := math.Pow(10, math.Floor(math.Log10(largest))-grainDigits)
	multiple := func(x float64) int64 { return int64(math.Round(math.Abs(x) / finest)) }
	var divisor int64
	step := next - p.last
	p.continued = step != 0
	for i, x := range values {
		divisor = gcd(multiple(x), divisor)
		p.continued = p.continued && (i == 0 || math.Abs(x-values[i-1]-step) <= finest)
		if x == next {
			p.repeats++
		}
	}
	if divisor > 0 && multiple(next)%divisor == 0 {
		p.grain = float64(divisor) * finest
	}
	return p
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// leapTo returns how far a value lies outside the range, in mean steps between the values.
func (p profile) leapTo(next printed) float64 {
	meanStep := max((p.hi-p.lo)/float64(p.length-1), p.grain, next.unit)
	return max(p.lo-next.value, next.value-p.hi) / meanStep
}

// A rowChance combines the chances of a row's cells. The columns of a fit depend on each other, so that a row of data
// which is at the mean of one is at the mean of all: of the cells within the data's range, only the rarest counts.
type rowChance struct{ within, outside float64 }

var certainRow = rowChance{within: 1, outside: 1}

// add takes in a cell. Its chance is +Inf if it does not match at all.
func (r *rowChance) add(chance float64, leaps bool) {
	if leaps || math.IsInf(chance, 1) {
		r.outside *= chance
	} else {
		r.within = min(r.within, chance)
	}
}

func (r rowChance) total() float64 { return r.within * r.outside }

// chance estimates how often a further value of the column would come as near to a statistic as this one does:
//
//	(the width that counts as a hit) / (the width over which the values scatter),
//
// and less if the value also leaps out of their range or breaks their order.
func (p profile) chance(next printed, exact float64, m moments) float64 {
	hit := max(p.grain, next.unit, 2*math.Abs(next.value-exact))
	normalWidth := math.Sqrt(2*math.Pi) * m.deviation() // 1 / the density at the mean
	scatter := max(min(p.hi-p.lo, normalWidth), math.Abs(next.value-m.mean))
	if !(hit < scatter) {
		return 1
	}
	chance := max(hit/scatter, float64(p.repeats)/float64(p.length))
	leap := p.leapTo(next)
	turnsBack := p.rise && next.value < p.last || p.fall && next.value > p.last
	switch {
	case leap > 1:
		return chance / (leap * leap)
	case p.isMonotonic() && turnsBack:
		return chance / float64(p.length)
	}
	return chance
}
