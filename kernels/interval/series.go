package interval

// A series is a power series 1 + c₁x + c₂x² + … with positive coefficients,
// for use on a range |x| ≤ radius in which each term is at most a quarter of
// the one before. Its value is then at least 2/3, and sum returns it with a
// relative error below 2⁻⁶⁸:
//
//   - The first term left out is below 2⁻⁷², so all of them are below 2⁻⁷¹.
//   - The tail, which starts with a term below 2⁻²⁴, is summed in doubles.
//     Its j-th term meets at most 3j + 2 roundings (Horner's two per step, that
//     of x and that of its coefficient) and is at most 4⁻ʲ of the first, which
//     makes an error below 2⁻²⁴·2⁻⁵³·Σ(3j + 2)4⁻ʲ = 2⁻⁷⁵ and a little.
//   - The head and the coefficients take fewer than 2⁸ operations on pairs,
//     for an error below 2⁻⁹⁰. A relative error of 2⁻⁹⁰ in x adds no more.
type series struct {
	head []pair
	tail []float64
}

// newSeries builds the series in which c(k)/c(k−1) is ratio(k).
func newSeries(radius float64, ratio func(k float64) (num, den float64)) series {
	var s series
	for k, c, term := 1.0, one, 1.0; term >= 0x1p-73; k++ {
		if term >= 0x1p-25 {
			s.head = append(s.head, c)
		} else {
			s.tail = append(s.tail, c.hi)
		}
		num, den := ratio(k)
		c = c.mul(exactly(num)).div(exactly(den))
		term *= radius * num / den
	}
	return s
}

func (s series) sum(x pair) pair {
	t := 0.0
	for k := len(s.tail) - 1; k >= 0; k-- {
		t = float64(t*x.hi) + s.tail[k]
	}
	sum := exactly(t)
	for k := len(s.head) - 1; k >= 0; k-- {
		sum = sum.mul(x).add(s.head[k])
	}
	return sum
}

var (
	// (eˣ − 1)/x.
	expSeries = newSeries(0.35, func(k float64) (float64, float64) { return 1, k + 1 })
	// sinh(r)/r at x = r², and sin(r)/r at x = −r².
	sinSeries = newSeries(0.63, func(k float64) (float64, float64) { return 1, 2 * k * (2*k + 1) })
	// atanh(r)/r at x = r², and atan(r)/r at x = −r².
	atanSeries = newSeries(0.03, func(k float64) (float64, float64) { return 2*k - 1, 2*k + 1 })
)

// tiny is the size below which an odd function x + c·x³ + …, |c| ≤ 1/3, is
// less than one double away from x.
const tiny = 0x1p-30

// nearIdentity encloses such a function at a tiny x; outward says that c > 0.
func nearIdentity(x float64, outward bool) Interval {
	switch {
	case x == 0:
		return Interval{}
	case (x > 0) == outward:
		return Interval{x, above(x)}
	default:
		return Interval{below(x), x}
	}
}

// increasing applies an increasing function, given its enclosure at a point.
func (x Interval) increasing(f func(float64) Interval) Interval {
	if x.IsEmpty() {
		return x
	}
	if x.IsPoint() {
		return f(x.Lo)
	}
	return Interval{f(x.Lo).Lo, f(x.Hi).Hi}
}
