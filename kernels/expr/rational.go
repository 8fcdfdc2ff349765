package expr

import "math/big"

// maxRationalBits bounds the size of exact constants; larger ones are enclosed.
const maxRationalBits = 1 << 14

// rational returns the exact value of an operation on constants, or nil if it
// is undefined, too large or not known to be rational.
func (n *Node) rational() *big.Rat {
	bits := 0
	for _, a := range n.Args {
		if a.Exact == nil {
			return nil
		}
		bits += a.Exact.Num().BitLen() + a.Exact.Denom().BitLen()
	}
	if bits*max(1, n.Power, -n.Power) > maxRationalBits {
		return nil
	}
	a, b, r := n.Args[0].Exact, n.Args[len(n.Args)-1].Exact, new(big.Rat)
	switch op := n.Op; {
	case op == OpNeg:
		return r.Neg(a)
	case op == OpAbs:
		return r.Abs(a)
	case op == OpAdd:
		return r.Add(a, b)
	case op == OpSub:
		return r.Sub(a, b)
	case op == OpMul:
		return r.Mul(a, b)
	case op == OpDiv && b.Sign() != 0:
		return r.Quo(a, b)
	case op == OpPowInt && n.Power >= 0:
		return rationalPower(a, n.Power)
	case op == OpPowInt && a.Sign() != 0:
		return rationalPower(r.Inv(a), -n.Power)
	case op == OpSqrt && a.Sign() >= 0:
		r.SetFrac(new(big.Int).Sqrt(a.Num()), new(big.Int).Sqrt(a.Denom()))
		if rationalPower(r, 2).Cmp(a) == 0 {
			return r
		}
	case op == OpMin || op == OpMax:
		if (a.Cmp(b) < 0) == (op == OpMin) {
			return a
		}
		return b
	case op == OpLess:
		return r.SetInt64(int64(max(0, b.Cmp(a))))
	}
	return nil
}

func rationalPower(a *big.Rat, n int) *big.Rat {
	power := big.NewInt(int64(n))
	return new(big.Rat).SetFrac(new(big.Int).Exp(a.Num(), power, nil), new(big.Int).Exp(a.Denom(), power, nil))
}
