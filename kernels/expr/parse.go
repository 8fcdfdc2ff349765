package expr

import (
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/kernels/interval"
	"github.com/pincer/pincer/kernels/spell"
)

// The limits of a formula.
const (
	MaxLength = 10_000 // characters
	MaxDepth  = 100    // brackets, signs and powers inside one another
)

// A Scope gives the names that a formula may use their meaning.
type Scope map[string]*Node

var functions = map[string]Op{
	"sqrt": OpSqrt, "exp": OpExp, "log": OpLog, "ln": OpLog, "sin": OpSin, "cos": OpCos, "tan": OpTan, "atan": OpAtan,
	"sinh": OpSinh, "cosh": OpCosh, "tanh": OpTanh, "abs": OpAbs, "min": OpMin, "max": OpMax, "if": OpChoose,
}

// IsReserved reports whether the language itself gives the name a meaning.
func IsReserved(name string) bool {
	_, isFunction := functions[name]
	return isFunction || name == "pi" || name == "π"
}

// Parse reads a formula whose value is a number. Its error is a *SyntaxError.
func Parse(text string, scope Scope) (*Node, error) { return parse(text, scope, false) }

// ParseCondition reads a formula whose value is a truth, such as "x < 1".
func ParseCondition(text string, scope Scope) (*Node, error) { return parse(text, scope, true) }

// A parser descends the grammar
//
//	either  = both {"or" both}
//	both    = compare {"and" compare}
//	compare = sum [("<" | "<=" | ">" | ">=") sum]
//	sum     = product {("+" | "-") product}
//	product = signed {("*" | "/") signed}
//	signed  = ("+" | "-") signed | atom ["^" signed]
//	atom    = number | name | name "(" either {"," either} ")" | "(" either ")"
//
// It keeps its first fault and then sees only the end of the text.
type parser struct {
	tokens []token
	scope  Scope
	depth  int
	fault  *SyntaxError
}

// A term is a parsed part of a formula.
type term struct {
	node    *Node
	isTruth bool
	column  int
}

func parse(text string, scope Scope, truth bool) (*Node, error) {
	if len(text) > 4*MaxLength || len([]rune(text)) > MaxLength {
		return nil, &SyntaxError{MaxLength + 1, fmt.Sprintf("a formula may have at most %d characters", MaxLength)}
	}
	tokens, fault := lex([]rune(text))
	if fault != nil {
		return nil, fault
	}
	p := parser{tokens: tokens, scope: scope}
	whole := p.either()
	p.expectEnd("")
	n := p.as(whole, truth)
	if p.fault != nil {
		return nil, p.fault
	}
	return n, nil
}

func (p *parser) fail(column int, message string) term {
	if p.fault == nil {
		p.fault = &SyntaxError{column, message}
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
	return term{node: Int(1)}
}

// take consumes the next token if it is one of the symbols, and returns it.
func (p *parser) take(symbols ...string) string {
	if t := p.tokens[0]; t.kind == symbolToken && slices.Contains(symbols, t.text) {
		p.tokens = p.tokens[1:]
		return t.text
	}
	return ""
}

// expectEnd consumes the closing symbol, or with "" checks that the text ends.
func (p *parser) expectEnd(closing string) {
	switch t := p.tokens[0]; {
	case closing == "" && t.kind == endToken, closing != "" && p.take(closing) != "":
	case t.kind == endToken:
		p.fail(t.column, `a ")" is missing`)
	case t.kind != symbolToken || t.text == "(":
		p.fail(t.column, fmt.Sprintf("an operator is missing before %v; write products with *", t))
	case t.text == ",":
		p.fail(t.column, `unexpected ","; write decimals with a point, as in 0.5`)
	case strings.ContainsAny(t.text, "<>"):
		p.fail(t.column, `comparisons do not chain; write "a < x and x < b"`)
	default:
		p.fail(t.column, fmt.Sprintf("unexpected %v", t))
	}
}

func (p *parser) as(t term, truth bool) *Node {
	switch {
	case t.isTruth && !truth:
		return p.fail(t.column, "a comparison is not a number; write if(a < b, c, d)").node
	case !t.isTruth && truth:
		return p.fail(t.column, "expected a comparison such as x < 0.5").node
	}
	return t.node
}

func (p *parser) either() term {
	t := p.both()
	for p.take("or") != "" {
		t.node = Choose(p.as(t, true), Int(1), p.as(p.both(), true))
	}
	return t
}

func (p *parser) both() term {
	t := p.compare()
	for p.take("and") != "" {
		t.node = Choose(p.as(t, true), p.as(p.compare(), true), Int(0))
	}
	return t
}

func (p *parser) compare() term {
	t := p.sum()
	if next := p.tokens[0]; next.text == "==" {
		return p.fail(next.column, "a formula cannot test for equality; compare with <, <=, > or >=")
	}
	relation := p.take("<", "<=", ">", ">=")
	if relation == "" {
		return t
	}
	a, b := p.as(t, false), p.as(p.sum(), false)
	if relation == ">" || relation == "<=" {
		a, b = b, a
	}
	truth := Less(a, b)
	if len(relation) == 2 {
		truth = Sub(Int(1), truth)
	}
	return term{truth, true, t.column}
}

func (p *parser) sum() term { return p.chain(p.product, "+", OpAdd, "-", OpSub) }

func (p *parser) product() term { return p.chain(p.signed, "*", OpMul, "/", OpDiv) }

func (p *parser) chain(operand func() term, direct string, directOp Op, inverse string, inverseOp Op) term {
	for t := operand(); ; {
		op := directOp
		switch p.take(direct, inverse) {
		case "":
			return t
		case inverse:
			op = inverseOp
		}
		t.node = Apply(op, p.as(t, false), p.as(operand(), false))
	}
}

func (p *parser) signed() term {
	column := p.tokens[0].column
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > MaxDepth {
		return p.fail(column, fmt.Sprintf("a formula may nest at most %d deep", MaxDepth))
	}
	switch p.take("+", "-") {
	case "+":
		return term{p.as(p.signed(), false), false, column}
	case "-":
		return term{Neg(p.as(p.signed(), false)), false, column}
	}
	t := p.atom()
	if p.take("^") != "" {
		t.node = Apply(OpPow, p.as(t, false), p.as(p.signed(), false))
	}
	return t
}

func (p *parser) atom() term {
	t := p.tokens[0]
	if p.take("(") != "" {
		inner := p.either()
		p.expectEnd(")")
		return inner
	}
	if t.kind != numberToken && t.kind != nameToken {
		return p.fail(t.column, fmt.Sprintf("expected a number, a name or a bracket, but found %v", t))
	}
	p.tokens = p.tokens[1:]
	if t.kind == numberToken {
		return p.number(t)
	}
	op, isFunction := functions[t.text]
	switch {
	case isFunction && p.take("(") != "":
		return p.call(t, op)
	case isFunction:
		return p.fail(t.column, fmt.Sprintf("%[1]s needs brackets, as in %[1]s(u)", t.text))
	case IsReserved(t.text):
		return term{Constant(interval.Pi()), false, t.column}
	case p.scope[t.text] != nil:
		return term{p.scope[t.text], false, t.column}
	}
	known := append(slices.Sorted(maps.Keys(p.scope)), "pi")
	if p.tokens[0].text == "(" {
		return p.fail(t.column, fmt.Sprintf("unknown function %v; %s", t, spell.Advice(t.text, slices.Sorted(maps.Keys(functions)))))
	}
	return p.fail(t.column, fmt.Sprintf("unknown name %v; %s", t, spell.Advice(t.text, known)))
}

var decimal = regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)([eE][+-]?0*\d{1,3})?$`)

func (p *parser) number(t token) term {
	text := strings.ReplaceAll(t.text, "−", "-")
	if decimal.MatchString(text) {
		if r, ok := new(big.Rat).SetString(text); ok {
			return term{Rational(r), false, t.column}
		}
	}
	return p.fail(t.column, fmt.Sprintf("%v is not a number such as 12, 0.5 or 1e-6 (the exponent has at most three digits)", t))
}

func (p *parser) call(name token, op Op) term {
	args := []*Node{p.as(p.either(), op == OpChoose)}
	for p.take(",") != "" {
		args = append(args, p.as(p.either(), false))
	}
	p.expectEnd(")")
	switch {
	case op == OpChoose && len(args) != 3:
		return p.fail(name.column, "if takes a comparison and two values, as in if(x < 0.5, 1, 2)")
	case op == OpMin || op == OpMax:
		if len(args) < 2 {
			return p.fail(name.column, name.text+" takes two or more arguments")
		}
		for _, a := range args[1:] {
			args[0] = Apply(op, args[0], a)
		}
		return term{args[0], false, name.column}
	case op != OpChoose && len(args) != 1:
		return p.fail(name.column, name.text+" takes one argument")
	}
	return term{Apply(op, args...), false, name.column}
}
