package syntax

import (
	"fmt"
	"math/big"
)

// An Op is what a tree stands for. The functions are named as they are typed.
type Op string

// The operations. Min and Max have two arguments here, however many were typed.
const (
	Number Op = "number"
	Name   Op = "name"
	Index  Op = "index" // Name[argument]
	Pi     Op = "pi"
	Neg    Op = "neg"
	Add    Op = "+"
	Sub    Op = "-"
	Mul    Op = "*"
	Div    Op = "/"
	Pow    Op = "^"
	Less   Op = "<"
	AtMost Op = "<="
	Equal  Op = "==" // only at the top of a relation
	And    Op = "and"
	Or     Op = "or"
	If     Op = "if"
	Sum    Op = "sum" // of the third argument, as Name goes from the first to the second
	Sqrt   Op = "sqrt"
	Exp    Op = "exp"
	Log    Op = "log"
	Sin    Op = "sin"
	Cos    Op = "cos"
	Tan    Op = "tan"
	Atan   Op = "atan"
	Sinh   Op = "sinh"
	Cosh   Op = "cosh"
	Tanh   Op = "tanh"
	Abs    Op = "abs"
	Min    Op = "min"
	Max    Op = "max"
	Log10  Op = "log10"
	Asinh  Op = "asinh"
	Erf    Op = "erf"
	Erfc   Op = "erfc"
)

// A Tree is a formula as it was typed.
type Tree struct {
	Op     Op
	Args   []*Tree
	Name   string
	Number *big.Rat
	Column int // where it starts
}

// IsTruth reports whether the tree is a condition, and not a number.
func (t *Tree) IsTruth() bool {
	return t.Op == Less || t.Op == AtMost || t.Op == Equal || t.Op == And || t.Op == Or
}

// An Error says what is wrong with a formula, and where.
type Error struct {
	Column  int // in characters, from 1
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s (at character %d)", e.Message, e.Column) }
