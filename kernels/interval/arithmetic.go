package interval

// Neg returns −x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Add returns x + y.
func (x Interval) Add(y Interval) Interval {
	if x.IsEmpty() || y.IsEmpty() {
		return Empty()
	}
	return Interval{AddDown(x.Lo, y.Lo), AddUp(x.Hi, y.Hi)}
}

// Sub returns x − y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Mul returns x·y.
func (x Interval) Mul(y Interval) Interval {
	if x.IsEmpty() || y.IsEmpty() {
		return Empty()
	}
	return Interval{-largestProduct(x.Neg(), y), largestProduct(x, y)}
}

// largestProduct bounds x·y from above. A product is linear in each factor,
// so it peaks at a corner; the signs say which.
func largestProduct(x, y Interval) float64 {
	if x.Hi <= 0 {
		x, y = x.Neg(), y.Neg()
	}
	switch {
	case x.Lo < 0: // x has both signs
		return max(endProduct(x.Lo, y.Lo), endProduct(x.Hi, y.Hi))
	case y.Hi >= 0:
		return endProduct(x.Hi, y.Hi)
	default:
		return endProduct(x.Lo, y.Hi)
	}
}

// endProduct is MulUp with 0·∞ = 0: an infinite end stands for finite members.
func endProduct(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return MulUp(a, b)
}

// Div returns the hull of x/y over the members of y other than zero.
func (x Interval) Div(y Interval) Interval {
	switch {
	case x.IsEmpty() || y.IsEmpty() || y == Interval{}:
		return Empty()
	case x == Interval{}:
		return x
	case y.Lo < 0 && y.Hi > 0:
		return Entire()
	case y.Hi <= 0:
		x, y = x.Neg(), y.Neg()
	}
	return Interval{-largestQuotient(-x.Lo, y), largestQuotient(x.Hi, y)}
}

// largestQuotient bounds a/y from above, for y ≥ 0.
func largestQuotient(a float64, y Interval) float64 {
	switch {
	case a <= 0:
		return DivUp(a, y.Hi)
	case y.Lo == 0:
		return inf
	default:
		return DivUp(a, y.Lo)
	}
}

// Sqr returns x², which is narrower than x·x when x has both signs.
func (x Interval) Sqr() Interval {
	if x.IsEmpty() {
		return x
	}
	least, most := x.Mig(), x.Mag()
	return Interval{MulDown(least, least), MulUp(most, most)}
}

// Sqrt returns the square root of the part of x that is not negative.
func (x Interval) Sqrt() Interval {
	if x = x.Intersect(Interval{0, inf}); x.IsEmpty() {
		return x
	}
	return Interval{SqrtDown(x.Lo), SqrtUp(x.Hi)}
}

// Abs returns |x|.
func (x Interval) Abs() Interval {
	if x.IsEmpty() {
		return x
	}
	return Interval{x.Mig(), x.Mag()}
}

// Max returns the range of the larger of a member of x and a member of y.
func (x Interval) Max(y Interval) Interval {
	if x.IsEmpty() || y.IsEmpty() {
		return Empty()
	}
	return Interval{max(x.Lo, y.Lo), max(x.Hi, y.Hi)}
}

// Min returns the range of the smaller of a member of x and a member of y.
func (x Interval) Min(y Interval) Interval { return x.Neg().Max(y.Neg()).Neg() }
