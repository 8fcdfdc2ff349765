package float

import (
	"math"
	"slices"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

// A Program computes outputs from inputs. One goroutine at a time may use it.
type Program struct {
	inputs   int
	steps    []step
	outputs  []int32
	values   []float64
	adjoints []float64
}

// A step takes the values of earlier ones.
type step struct {
	code    code
	a, b, c int32
}

type code uint8

const (
	given code = iota // an input or a constant
	add
	sub
	mul
	div
	neg
	pow
	less
	atMost
	least
	greatest
	choose
	firstFunction
)

// functions are those of one argument, with their derivatives at x where the value is y.
var functions = []struct {
	op    syntax.Op
	at    func(float64) float64
	prime func(x, y float64) float64
}{
	{syntax.Sqrt, math.Sqrt, func(_, y float64) float64 { return 0.5 / y }},
	{syntax.Exp, math.Exp, func(_, y float64) float64 { return y }},
	{syntax.Log, math.Log, func(x, _ float64) float64 { return 1 / x }},
	{syntax.Sin, math.Sin, func(x, _ float64) float64 { return math.Cos(x) }},
	{syntax.Cos, math.Cos, func(x, _ float64) float64 { return -math.Sin(x) }},
	{syntax.Tan, math.Tan, func(_, y float64) float64 { return 1 + y*y }},
	{syntax.Atan, math.Atan, func(x, _ float64) float64 { return 1 / (1 + x*x) }},
	{syntax.Sinh, math.Sinh, func(x, _ float64) float64 { return math.Cosh(x) }},
	{syntax.Cosh, math.Cosh, func(x, _ float64) float64 { return math.Sinh(x) }},
	{syntax.Tanh, math.Tanh, func(_, y float64) float64 { return 1 - y*y }},
	{syntax.Abs, math.Abs, func(x, _ float64) float64 { return truth(x > 0) - truth(x < 0) }},
	{syntax.Log10, log10, func(x, _ float64) float64 { return math.Log10E / x }},
	{syntax.Asinh, math.Asinh, func(x, _ float64) float64 { return 1 / math.Hypot(1, x) }},
	{syntax.Erf, math.Erf, func(x, _ float64) float64 { return erfPrime(x) }},
	{syntax.Erfc, math.Erfc, func(x, _ float64) float64 { return -erfPrime(x) }},
}

// log10 is whole at the powers of ten, as an index must be. By math.Log10, that of 1000 is below 3.
func log10(x float64) float64 {
	y := math.Log10(x)
	if n := math.Round(y); !math.IsNaN(n-n) && x == math.Pow10(int(n)) {
		return n
	}
	return y
}

func erfPrime(x float64) float64 { return 2 / math.SqrtPi * math.Exp(-x*x) }

var codes = func() map[syntax.Op]code {
	codes := map[syntax.Op]code{
		syntax.Add: add, syntax.Sub: sub, syntax.Mul: mul, syntax.Div: div, syntax.Neg: neg, syntax.Pow: pow,
		syntax.Less: less, syntax.AtMost: atMost, syntax.If: choose,
		syntax.Min: least, syntax.Max: greatest, syntax.And: least, syntax.Or: greatest,
	}
	for i, f := range functions {
		codes[f.op] = firstFunction + code(i)
	}
	return codes
}()

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// A comparison with NaN is NaN, and so is whatever it chooses.
func (c code) apply(x, y, z float64) float64 {
	switch c {
	case add:
		return x + y
	case sub:
		return x - y
	case mul:
		return x * y
	case div:
		return x / y
	case neg:
		return -x
	case pow:
		return math.Pow(x, y)
	case less, atMost:
		if math.IsNaN(x) || math.IsNaN(y) {
			return math.NaN()
		}
		return truth(x < y || c == atMost && x == y)
	case least:
		return min(x, y)
	case greatest:
		return max(x, y)
	case choose:
		if x > 0 {
			return y
		}
		return z + x
	}
	return functions[c-firstFunction].at(x)
}

// Run returns the outputs at x.
func (p *Program) Run(x []float64) []float64 {
	v := p.values
	copy(v[:p.inputs], x)
	for i := p.inputs; i < len(p.steps); i++ {
		switch s := &p.steps[i]; s.code {
		case given:
		case add:
			v[i] = v[s.a] + v[s.b]
		case sub:
			v[i] = v[s.a] - v[s.b]
		case mul:
			v[i] = v[s.a] * v[s.b]
		default:
			v[i] = s.code.apply(v[s.a], v[s.b], v[s.c])
		}
	}
	outputs := make([]float64, len(p.outputs))
	for i, at := range p.outputs {
		outputs[i] = v[at]
	}
	return outputs
}

// Gradient returns the gradient of Σ weights[i]·output[i] at x, by reverse-mode automatic differentiation.
func (p *Program) Gradient(x, weights []float64) []float64 {
	p.Run(x)
	p.adjoints = append(p.adjoints[:0], make([]float64, len(p.steps))...)
	v, bar := p.values, p.adjoints
	for i, at := range p.outputs {
		bar[at] += weights[i]
	}
	for i, s := range slices.Backward(p.steps) {
		if bar[i] != 0 && s.code != given {
			a, b, c := s.code.partials(v[s.a], v[s.b], v[i])
			bar[s.a] += bar[i] * a
			bar[s.b] += bar[i] * b
			bar[s.c] += bar[i] * c
		}
	}
	return slices.Clone(bar[:p.inputs])
}

func (c code) partials(x, y, result float64) (byX, byY, byZ float64) {
	switch c {
	case add:
		return 1, 1, 0
	case sub:
		return 1, -1, 0
	case mul:
		return y, x, 0
	case div:
		return 1 / y, -result / y, 0
	case neg:
		return -1, 0, 0
	case pow:
		if y != 0 {
			byX = y * math.Pow(x, y-1)
		}
		if x > 0 {
			byY = result * math.Log(x)
		}
		return byX, byY, 0
	case less, atMost:
		return 0, 0, 0
	case least, greatest:
		return truth(result == x), truth(result != x), 0
	case choose:
		return 0, x, 1 - x
	}
	return functions[c-firstFunction].prime(x, result), 0, 0
}

// Groups returns, for each term of the sum that an output is, the inputs that the
// term depends on. Two inputs interact only if some group has both. If whole is
// set, the output counts as one term.
func (p *Program) Groups(output int, whole bool) (groups [][]int) {
	varies, seen := make([]bool, p.outputs[output]+1), map[int32]bool{}
	for i := range varies {
		s := p.steps[i]
		varies[i] = i < p.inputs || s.code != given && (varies[s.a] || varies[s.b] || varies[s.c])
	}
	for terms := []int32{p.outputs[output]}; len(terms) > 0; {
		at := terms[len(terms)-1]
		s := p.steps[at]
		terms = terms[:len(terms)-1]
		isLinear := s.code == add || s.code == sub || s.code == neg ||
			s.code == div && !varies[s.b] || s.code == mul && varies[s.a] != varies[s.b]
		switch {
		case !varies[at] || seen[at]:
		case !whole && isLinear:
			terms = append(terms, s.a, s.b)
		default:
			groups = append(groups, p.inputsOf(at))
		}
		seen[at] = true
	}
	return groups
}

func (p *Program) inputsOf(at int32) (inputs []int) {
	seen := map[int32]bool{}
	for open := []int32{at}; len(open) > 0; {
		at, open = open[len(open)-1], open[:len(open)-1]
		switch s := p.steps[at]; {
		case seen[at]:
		case int(at) < p.inputs:
			inputs = append(inputs, int(at))
		case s.code != given:
			open = append(open, s.a, s.b, s.c)
		}
		seen[at] = true
	}
	return inputs
}
