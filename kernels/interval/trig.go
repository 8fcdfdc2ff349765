package interval

// Sin returns the sine of x.
func (x Interval) Sin() Interval { return x.wave(0) }

// Cos returns the cosine of x.
func (x Interval) Cos() Interval { return x.wave(1) }

// wave returns sin(x + shift·π/2): the hull of its values at the ends of x and
// at the crests and troughs between them.
func (x Interval) wave(shift int) Interval {
	whole := Interval{-1, 1}
	if x.IsEmpty() {
		return x
	}
	if !(x.Width() < 7) {
		return whole
	}
	a := reduce(x.Lo)
	z := a.wave(shift)
	if !x.IsPoint() {
		b := reduce(x.Hi)
		z = z.Hull(b.wave(shift))
		// x spans fewer than 8 quarter turns, so counting modulo 8 misses none.
		for n := a.floor(); (b.floor()-n)&7 != 0; n++ {
			switch (n + 1 + shift) & 3 {
			case 1:
				z.Hi = 1
			case 3:
				z.Lo = -1
			}
		}
	}
	return z.Intersect(whole)
}

func (a angle) wave(shift int) Interval {
	var z Interval
	switch n := a.quarter + shift; {
	case n&1 == 1 && a.rest.hi == 0:
		z = Point(1)
	case n&1 == 1:
		z = cosOf(a.rest).enclose()
	case a.tiny:
		z = nearIdentity(a.rest.hi, false)
	default:
		z = sinOf(a.rest).enclose()
	}
	if (a.quarter+shift)&2 != 0 {
		return z.Neg()
	}
	return z
}

// sinOf takes |r| < 0.79, where sin passes on no more than the relative error
// of r. With the series' error, the result is within 2⁻⁶⁷.
func sinOf(r pair) pair { return r.mul(sinSeries.sum(r.mul(r).neg())) }

// cosOf is 1 − 2·sin²(r/2). For |r| < 0.79 the square is below half of the
// result, so that is within 2⁻⁶⁷ too.
func cosOf(r pair) pair {
	s := sinOf(r.scale(0.5))
	return one.sub(s.mul(s).scale(2))
}

// Tan returns the tangent of x: the entire line if x holds a pole, and a
// bounded interval otherwise.
func (x Interval) Tan() Interval {
	if x.IsEmpty() {
		return x
	}
	if !(x.Width() < 7) {
		return Entire()
	}
	a, b := reduce(x.Lo), reduce(x.Hi)
	for n := a.floor(); (b.floor()-n)&7 != 0; n++ {
		if (n+1)&1 == 1 {
			return Entire()
		}
	}
	return Interval{a.tan().Lo, b.tan().Hi}
}

func (a angle) tan() Interval {
	switch {
	case a.tiny:
		return nearIdentity(a.rest.hi, true)
	case a.quarter&1 == 1:
		return cosOf(a.rest).div(sinOf(a.rest)).neg().enclose()
	default:
		return sinOf(a.rest).div(cosOf(a.rest)).enclose()
	}
}

// Atan returns the arctangent of x.
func (x Interval) Atan() Interval { return x.increasing(atanOf) }

// atanOf uses atan x = π/2 − atan(1/x) above 1, which does not magnify the
// error since the result is the larger of the two angles.
func atanOf(x float64) Interval {
	switch {
	case x < 0:
		return atanOf(-x).Neg()
	case x < tiny:
		return nearIdentity(x, false)
	case x > 0x1p70:
		return halfPi.enclose()
	case x > 1:
		return halfPi.sub(atanUnit(one.div(exactly(x)))).enclose()
	}
	return atanUnit(exactly(x)).enclose()
}

// atanUnit returns atan x for 0 < x ≤ 1, to a relative 2⁻⁶⁷, as the sum of the
// angle at the eighth below x and the small angle from there.
func atanUnit(x pair) pair {
	k := int(8 * x.hi)
	return atanEighths[k].add(atanBetween(exactly(float64(k)/8), x))
}

// atanBetween returns atan b − atan a, for a ≥ 0 and b at most 1/8 away.
func atanBetween(a, b pair) pair {
	t := b.sub(a).div(one.add(a.mul(b)))
	return t.mul(atanSeries.sum(t.mul(t).neg()))
}

// atanEighths holds atan(k/8). Each is a sum of positive angles, so its
// relative error is no more than theirs.
var atanEighths = func() (table [9]pair) {
	for k := 1; k <= 8; k++ {
		table[k] = table[k-1].add(atanBetween(exactly(float64(k-1)/8), exactly(float64(k)/8)))
	}
	return table
}()
