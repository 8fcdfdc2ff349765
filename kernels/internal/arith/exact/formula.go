package exact

import (
	"cmp"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// A Site is where a formula is evaluated.
type Site struct {
	Halves [3]int // half steps along each axis
	U      *Number
	// Continuous makes a formula undefined if a comparison that depends on U cannot be decided,
	// unless the branches of its if are proved to meet. Where it is defined, it is then continuous in U.
	Continuous bool
}

// UsesU follows the bits for the three axes in Formula.Uses.
const UsesU = 1 << 3

// A Formula is a function of a site. One goroutine at a time may use it.
type Formula struct {
	At   func(*Site) *Number
	Uses uint8
}

// Constant returns the formula that is always x.
func Constant(x *Number) Formula { return Formula{At: func(*Site) *Number { return x }} }

// Remembered returns a formula that works out each of its values once, unless it
// depends on U or on all the axes that the scope forgets.
func (scope Scope) Remembered(f Formula) Formula {
	switch {
	case f.Uses == 0:
		return Constant(rationalIfExact(f.At(&Site{})))
	case f.Uses&UsesU != 0 || f.Uses == scope.Forgets:
		return f
	}
	known := map[[3]int]*Number{}
	return Formula{Uses: f.Uses, At: func(s *Site) *Number {
		var key [3]int
		for axis, halves := range s.Halves {
			key[axis] = halves * int(f.Uses>>axis&1)
		}
		x, ok := known[key]
		if !ok {
			x = f.At(s)
			known[key] = x
		}
		return x
	}}
}

// rationalIfExact turns an interval of one number into a rational, so that 0.1 + 0·π and 0.1·√4 are not rounded.
func rationalIfExact(x *Number) *Number { return cmp.Or(numberOr(x, "inexact").number(), x) }

var (
	unary = map[syntax.Op]func(*Number) *Number{
		syntax.Neg: Neg, syntax.Sqrt: Sqrt, syntax.Exp: Exp, syntax.Log: Log, syntax.Sin: Sin, syntax.Cos: Cos, syntax.Tan: Tan,
		syntax.Atan: Atan, syntax.Sinh: Sinh, syntax.Cosh: Cosh, syntax.Tanh: Tanh, syntax.Abs: Abs,
		syntax.Log10: Log10, syntax.Asinh: Asinh, syntax.Erf: Erf, syntax.Erfc: Erfc,
	}
	binary = map[syntax.Op]func(x, y *Number) *Number{
		syntax.Add: Add, syntax.Sub: Sub, syntax.Mul: Mul, syntax.Div: Div, syntax.Pow: Pow, syntax.Min: Min, syntax.Max: Max,
	}
)

// A Scope gives names their meaning. A name that uses U must stand for U itself.
type Scope struct {
	Names   map[string]Formula
	Forgets uint8
}

// Compile returns the formula of a tree without arrays. A truth is 0, 1, or the
// interval between them.
func (scope Scope) Compile(t *syntax.Tree) Formula {
	var f Formula
	args := make([]Formula, len(t.Args))
	for i, a := range t.Args {
		args[i] = scope.Compile(a)
		f.Uses |= args[i].Uses
	}
	for i, a := range args {
		if a.Uses != f.Uses || a.Uses == 0 {
			args[i] = scope.Remembered(a)
		}
	}
	switch ofOne, ofTwo := unary[t.Op], binary[t.Op]; {
	case t.Op == syntax.Number:
		return Constant(Rat(t.Number))
	case t.Op == syntax.Pi:
		return Constant(Pi())
	case t.Op == syntax.Name:
		return scope.Names[t.Name]
	case t.Op == syntax.Mul && t.Args[0].Op == syntax.Name && t.Args[1].Op == syntax.Name && t.Args[0].Name == t.Args[1].Name:
		f.At = func(s *Site) *Number { return powInt(args[0].At(s), 2) }
	case ofOne != nil:
		f.At = func(s *Site) *Number { return ofOne(args[0].At(s)) }
	case ofTwo != nil:
		f.At = func(s *Site) *Number { return ofTwo(args[0].At(s), args[1].At(s)) }
	case t.Op == syntax.If:
		f.At = scope.chooseAcrossSeam(t, args[0], args[1], args[2])
	case t.Op == syntax.And:
		f.At = choose(args[0], args[1], Constant(Int(0)))
	case t.Op == syntax.Or:
		f.At = choose(args[0], Constant(Int(1)), args[1])
	default:
		f.At = compare(t.Op == syntax.Less, args[0], args[1])
	}
	return f
}

func compare(strictly bool, left, right Formula) func(*Site) *Number {
	holds, fails := AtMost, Less
	if strictly {
		holds, fails = Less, AtMost
	}
	yes, no := Int(1), Int(0)
	return func(s *Site) *Number {
		switch a, b := left.At(s), right.At(s); {
		case holds(a, b):
			return yes
		case fails(b, a):
			return no
		case a == nil || b == nil || s.Continuous && (left.Uses|right.Uses)&UsesU != 0:
			return nil
		}
		return Hull(no, yes)
	}
}

func choose(truth, yes, no Formula) func(*Site) *Number {
	return func(s *Site) *Number {
		switch t := truth.At(s); {
		case t == nil:
			return nil
		case t.Lo().Sign() > 0:
			return yes.At(s)
		case t.Hi().Sign() == 0:
			return no.At(s)
		}
		return Hull(yes.At(s), no.At(s))
	}
}
