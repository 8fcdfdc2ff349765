package exact

// Bernoulli returns B(t) = t/(eᵗ − 1), with B(0) = 1. It is positive, and falls.
func Bernoulli(t *Number) *Number {
	if AtMost(t, Int(0)) && AtMost(Int(0), t) {
		return Int(1)
	}
	// −B rises.
	return Neg(increasing(t, func(t *Number) *Number { return Neg(bernoulliAt(t)) }))
}

func bernoulliAt(t *Number) *Number {
	switch {
	case t.lo.Sign() == 0 || t.lo.MantExp(nil) < 0: // 1/B = 1 + t/2! + t²/3! + …
		return Div(whole(1), series(whole(1), t, func(n int) (int, int) { return 1, n + 1 }))
	case t.lo.Sign() < 0:
		return Div(t, Sub(Exp(t), whole(1)))
	}
	e := Exp(Neg(t)) // since eᵗ may overflow
	return Div(Mul(t, e), Sub(whole(1), e))
}
