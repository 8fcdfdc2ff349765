package syntax

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/kernels/spell"
)

// The limits of a formula.
const (
	MaxLength = 10_000 // characters
	MaxDepth  = 100    // brackets, signs and powers inside one another
)

// A Scope is the names that a formula may use. With Sums, it may use sum.
type Scope struct {
	Names, Arrays []string
	Sums          bool
}

// A Form is what a whole formula must be.
type Form int

// The forms.
const (
	Value     Form = iota // a number
	Condition             // a truth, such as "x < 1 and y < 1"
	Relation              // one comparison, which may be ==
)

var (
	reservedFunctions = []string{"abs", "atan", "cos", "cosh", "exp", "if", "ln",
		"log", "max", "min", "sin", "sinh", "sqrt", "tan", "tanh"}
	// A scope may have these names too. They mean the function only where a bracket follows.
	unreservedFunctions = []string{"asinh", "erf", "erfc", "log10"}
	functions           = slices.Concat(reservedFunctions, unreservedFunctions)
)

func isPi(name string) bool { return name == "pi" || name == "π" }

// IsReserved reports whether the language keeps the name to itself. It does not keep asinh, erf, erfc and log10,
// which are functions only where they are called.
func IsReserved(name string) bool { return slices.Contains(reservedFunctions, name) || isPi(name) }

// A parser descends the grammar
//
//	either  = both {"or" both}
//	both    = compare {"and" compare}
//	compare = sum [("<" | "<=" | ">" | ">=") sum]
//	sum     = product {("+" | "-") product}
//	product = signed {("*" | "/") signed}
//	signed  = ("+" | "-") signed | atom ["^" signed]
//	atom    = number | name | name "[" sum "]" | name "(" either {"," either} ")" | "(" either ")"
//
// It keeps its first fault and then sees only the end of the text.
type parser struct {
	tokens []token
	scope  Scope
	form   Form
	depth  int
	fault  *Error
}

// Parse reads a formula. Its error is an *Error.
func Parse(text string, scope Scope, form Form) (*Tree, error) {
	if len(text) > 4*MaxLength || len([]rune(text)) > MaxLength {
		return nil, &Error{MaxLength + 1, fmt.Sprintf("a formula may have at most %d characters", MaxLength)}
	}
	tokens, fault := lex([]rune(text))
	if fault != nil {
		return nil, fault
	}
	p := parser{tokens: tokens, scope: scope, form: form}
	whole := p.either()
	p.expectEnd("")
	p.as(whole, form != Value)
	if form == Relation && (whole.Op == And || whole.Op == Or) {
		p.fail(whole.Column, "expected one comparison; give each its own quotes")
	}
	if p.fault != nil {
		return nil, p.fault
	}
	return whole, nil
}

func (p *parser) fail(column int, message string) *Tree {
	if p.fault == nil {
		p.fault = &Error{column, message}
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
	return &Tree{Op: Pi}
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
		p.fail(t.column, fmt.Sprintf("a %q is missing", closing))
	case t.kind != symbolToken || t.text == "(":
		p.fail(t.column, fmt.Sprintf("an operator is missing before %v; write products with *", t))
	case t.text == ",":
		p.fail(t.column, `unexpected ","; write decimals with a point, as in 0.5`)
	case strings.ContainsAny(t.text, "<>"):
		p.fail(t.column, `comparisons do not chain; write "a < x and x < b", or two constraints`)
	default:
		p.fail(t.column, fmt.Sprintf("unexpected %v", t))
	}
}

func (p *parser) as(t *Tree, truth bool) *Tree {
	switch {
	case t.IsTruth() && !truth:
		return p.fail(t.Column, "a comparison is not a number; write if(a < b, c, d)")
	case !t.IsTruth() && truth:
		return p.fail(t.Column, "expected a comparison such as x <= 0.5")
	}
	return t
}

func (p *parser) chain(operand func() *Tree, truths bool, symbols ...string) *Tree {
	t := operand()
	for op := p.take(symbols...); op != ""; op = p.take(symbols...) {
		t = &Tree{Op: Op(op), Args: []*Tree{p.as(t, truths), p.as(operand(), truths)}, Column: t.Column}
	}
	return t
}

func (p *parser) either() *Tree { return p.chain(p.both, true, "or") }

func (p *parser) both() *Tree { return p.chain(p.compare, true, "and") }

func (p *parser) compare() *Tree {
	t := p.sum()
	if next := p.tokens[0]; next.text == "!=" || next.text == "==" && (p.form != Relation || p.depth > 0) {
		return p.fail(next.column, "a formula cannot test for equality; compare with <, <=, > or >=")
	}
	relation := p.take("<", "<=", ">", ">=", "==")
	if relation == "" {
		return t
	}
	args := []*Tree{p.as(t, false), p.as(p.sum(), false)}
	if relation[0] == '>' {
		slices.Reverse(args)
	}
	return &Tree{Op: Op(strings.Replace(relation, ">", "<", 1)), Args: args, Column: t.Column}
}

func (p *parser) sum() *Tree { return p.chain(p.product, false, "+", "-") }

func (p *parser) product() *Tree { return p.chain(p.signed, false, "*", "/") }

func (p *parser) signed() *Tree {
	column := p.tokens[0].column
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > MaxDepth {
		return p.fail(column, fmt.Sprintf("a formula may nest at most %d deep", MaxDepth))
	}
	switch p.take("+", "-") {
	case "+":
		return p.as(p.signed(), false)
	case "-":
		return &Tree{Op: Neg, Args: []*Tree{p.as(p.signed(), false)}, Column: column}
	}
	t := p.atom()
	if p.take("^") != "" {
		return &Tree{Op: Pow, Args: []*Tree{p.as(t, false), p.as(p.signed(), false)}, Column: column}
	}
	return t
}

func (p *parser) atom() *Tree {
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
	return p.named(t)
}

func (p *parser) named(t token) *Tree {
	isFunction := slices.Contains(functions, t.text)
	inScope := slices.Contains(p.scope.Names, t.text) || slices.Contains(p.scope.Arrays, t.text)
	switch {
	case isFunction && p.take("(") != "":
		return p.call(t)
	case isFunction && (IsReserved(t.text) || !inScope):
		return p.fail(t.column, fmt.Sprintf("%[1]s needs brackets, as in %[1]s(u)", t.text))
	case isPi(t.text):
		return &Tree{Op: Pi, Column: t.column}
	case t.text == "sum" && p.scope.Sums && p.take("(") != "":
		return p.series(t)
	case slices.Contains(p.scope.Arrays, t.text) && p.take("[") != "":
		index := p.as(p.sum(), false)
		p.expectEnd("]")
		return &Tree{Op: Index, Name: t.text, Args: []*Tree{index}, Column: t.column}
	case slices.Contains(p.scope.Names, t.text):
		return &Tree{Op: Name, Name: t.text, Column: t.column}
	case slices.Contains(p.scope.Arrays, t.text):
		return p.fail(t.column, fmt.Sprintf("%[1]s needs an index, as in %[1]s[1]", t.text))
	case p.tokens[0].text == "(":
		return p.fail(t.column, fmt.Sprintf("unknown function %v; %s", t, spell.Advice(t.text, functions)))
	}
	return p.fail(t.column, fmt.Sprintf("unknown name %v; %s", t,
		spell.Advice(t.text, slices.Concat(p.scope.Names, p.scope.Arrays, []string{"pi"}))))
}

var decimal = regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)([eE][+-]?0*\d{1,3})?$`)

func (p *parser) number(t token) *Tree {
	text := strings.ReplaceAll(t.text, "−", "-")
	if decimal.MatchString(text) {
		if r, ok := new(big.Rat).SetString(text); ok {
			return &Tree{Op: Number, Number: r, Column: t.column}
		}
	}
	return p.fail(t.column, fmt.Sprintf("%v is not a number such as 12, "+
		"0.5 or 1e-6 (the exponent has at most three digits)", t))
}

func (p *parser) call(name token) *Tree {
	t := &Tree{Op: Op(strings.Replace(name.text, "ln", "log", 1)), Column: name.column}
	t.Args = []*Tree{p.as(p.either(), t.Op == If)}
	for p.take(",") != "" {
		t.Args = append(t.Args, p.as(p.either(), false))
	}
	p.expectEnd(")")
	switch folds := t.Op == Min || t.Op == Max; {
	case t.Op == If && len(t.Args) != 3:
		return p.fail(name.column, "if takes a comparison and two values, as in if(x < 0.5, 1, 2)")
	case folds && len(t.Args) < 2:
		return p.fail(name.column, name.text+" takes two or more arguments")
	case folds:
		folded := t.Args[0]
		for _, a := range t.Args[1:] {
			folded = &Tree{Op: t.Op, Args: []*Tree{folded, a}, Column: name.column}
		}
		return folded
	case t.Op != If && len(t.Args) != 1:
		return p.fail(name.column, name.text+" takes one argument")
	}
	return t
}

// series reads what follows "sum(".
func (p *parser) series(name token) *Tree {
	const usage = "sum takes a new name, its first and last values and a term, as in sum(i, 1, n, x[i]^2)"
	counter, outer := p.tokens[0], p.scope.Names
	if counter.kind != nameToken || IsReserved(counter.text) || slices.Contains(outer, counter.text) {
		return p.fail(counter.column, usage)
	}
	p.tokens = p.tokens[1:]
	t := &Tree{Op: Sum, Name: counter.text, Column: name.column}
	for len(t.Args) < 3 {
		if p.take(",") == "" {
			return p.fail(p.tokens[0].column, usage)
		}
		if len(t.Args) == 2 {
			p.scope.Names = append(slices.Clip(outer), counter.text)
		}
		t.Args = append(t.Args, p.as(p.either(), false))
	}
	p.scope.Names = outer
	p.expectEnd(")")
	return t
}
