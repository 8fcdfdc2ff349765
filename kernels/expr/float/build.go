package float

import (
	"fmt"
	"math"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// MaxSteps is the most operations in a program, and the most terms in all its sums.
const MaxSteps = 10_000_000

// maxWork is the most nodes that a builder visits. Those that fold to constants add no step, but take time.
const maxWork = 4 * MaxSteps

// maxIndex is the largest index or end of a sum. Up to there, doubles hold every whole number.
const maxIndex = 1e15

// A Term is a constant, or a value that a program computes.
type Term struct {
	slot  int32 // one more than its index; 0 for a constant
	value float64
}

// Constant returns the term that is always x.
func Constant(x float64) Term { return Term{value: x} }

// IsConstant reports whether the term is one, and its value.
func (t Term) IsConstant() (float64, bool) { return t.value, t.slot == 0 }

// A Scope gives names their meaning. Arrays count from 1.
type Scope struct {
	Names  map[string]Term
	Arrays map[string][]Term
}

// A Builder makes a program. It keeps its first error.
type Builder struct {
	p         Program
	constants map[uint64]int32
	work      int
	err       error
}

// NewBuilder starts a program, and returns the terms for its inputs.
func NewBuilder(inputs int) (*Builder, []Term) {
	b, terms := &Builder{p: Program{inputs: inputs}, constants: map[uint64]int32{}}, make([]Term, inputs)
	for i := range terms {
		terms[i] = b.add(step{code: given}, 0)
	}
	return b, terms
}

func (b *Builder) add(s step, value float64) Term {
	b.p.steps, b.p.values = append(b.p.steps, s), append(b.p.values, value)
	return Term{slot: int32(len(b.p.steps))}
}

// index returns the step that holds a term. A constant gets one when it is first used.
func (b *Builder) index(t Term) int32 {
	if t.slot == 0 {
		bits := math.Float64bits(t.value)
		if t.slot = b.constants[bits]; t.slot == 0 {
			t = b.add(step{code: given}, t.value)
			b.constants[bits] = t.slot
		}
	}
	return t.slot - 1
}

// Err returns the first error since it was last called.
func (b *Builder) Err() (err error) {
	err, b.err = b.err, nil
	return err
}

func (b *Builder) fail(column int, format string, args ...any) Term {
	if b.err == nil {
		b.err = &syntax.Error{Column: column, Message: fmt.Sprintf(format, args...)}
	}
	return Term{}
}

// Apply returns an operation of one to three terms.
func (b *Builder) Apply(op syntax.Op, args ...Term) Term {
	s, x, y, z := step{code: codes[op]}, args[0], args[min(1, len(args)-1)], args[len(args)-1]
	switch {
	case x.slot == 0 && y.slot == 0 && z.slot == 0:
		return Constant(s.code.apply(x.value, y.value, z.value))
	case op == syntax.Pow && y == Constant(2):
		s.code, y, z = mul, x, x
	case op == syntax.Add && x == Constant(0):
		return y
	}
	s.a, s.b, s.c = b.index(x), b.index(y), b.index(z)
	return b.add(s, 0)
}

// Build returns the term of a tree.
func (b *Builder) Build(t *syntax.Tree, scope Scope) Term {
	b.work++
	if b.work > maxWork || len(b.p.steps) > MaxSteps {
		return b.fail(t.Column,
			"with sums and rows written out, formulas may have at most %d operations; use a command instead", MaxSteps)
	}
	switch t.Op {
	case syntax.Number:
		if t.Number.IsInt() && t.Number.Num().IsInt64() {
			return Constant(float64(t.Number.Num().Int64()))
		}
		value, _ := t.Number.Float64()
		return Constant(value)
	case syntax.Pi:
		return Constant(math.Pi)
	case syntax.Name:
		return scope.Names[t.Name]
	case syntax.Index:
		array := scope.Arrays[t.Name]
		if i := b.whole(t.Args[0], scope); i < 1 || i > len(array) {
			return b.fail(t.Column, "there is no %s[%d]; its indices go from 1 to %d", t.Name, i, len(array))
		} else if b.err == nil {
			return array[i-1]
		}
		return Term{}
	case syntax.Sum:
		return b.sum(t, scope)
	}
	var args [3]Term
	for i, a := range t.Args {
		args[i] = b.Build(a, scope)
		// With a constant condition, only the branch taken is built. The other may have indices out of range.
		if t.Op == syntax.If && args[0].slot == 0 {
			return b.Build(t.Args[2-int(truth(args[0].value > 0))], scope)
		}
	}
	return b.Apply(t.Op, args[:len(t.Args)]...)
}

func (b *Builder) whole(t *syntax.Tree, scope Scope) int {
	value, constant := b.Build(t, scope).IsConstant()
	if !constant || value != math.Trunc(value) || math.Abs(value) > maxIndex {
		b.fail(t.Column, "an index or an end of a sum must be a whole number that does not depend on the variables")
		return 1
	}
	return int(value)
}

func (b *Builder) sum(t *syntax.Tree, scope Scope) (total Term) {
	from, to := b.whole(t.Args[0], scope), b.whole(t.Args[1], scope)
	if to-from >= MaxSteps {
		return b.fail(t.Column, "a sum may have at most %d terms", MaxSteps)
	}
	defer delete(scope.Names, t.Name)
	for i := from; i <= to && b.err == nil; i++ {
		scope.Names[t.Name] = Constant(float64(i))
		total = b.Apply(syntax.Add, total, b.Build(t.Args[2], scope))
	}
	return total
}

// Program returns the program that computes the outputs.
func (b *Builder) Program(outputs ...Term) *Program {
	for _, t := range outputs {
		b.p.outputs = append(b.p.outputs, b.index(t))
	}
	return &b.p
}
