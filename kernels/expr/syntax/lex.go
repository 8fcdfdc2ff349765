package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind   tokenKind
	text   string
	column int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the formula"
	}
	return fmt.Sprintf("%q", t.text)
}

// spellings are the operators, longest first, with those of typeset text.
var spellings = [][2]string{
	{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "and"}, {"||", "or"},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"(", "("}, {")", ")"}, {"[", "["}, {"]", "]"}, {",", ","},
	{"<", "<"}, {">", ">"}, {"=", "=="},
	{"−", "-"}, {"–", "-"}, {"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"÷", "/"}, {"≤", "<="}, {"≥", ">="},
}

var superscripts = map[rune]rune{
	'⁰': '0', '¹': '1', '²': '2', '³': '3', '⁴': '4', '⁵': '5', '⁶': '6', '⁷': '7', '⁸': '8', '⁹': '9', '⁻': '-',
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool { return startsName(r) || isDigit(r) }

// IsName reports whether a formula could refer to something by this text.
func IsName(text string) bool {
	tokens, err := lex([]rune(text))
	return err == nil && len(tokens) == 2 && tokens[0].kind == nameToken && tokens[0].text == text
}

// callsUnreserved reports whether the tokens start with a call of a function whose name a scope may have too.
func callsUnreserved(tokens []token) bool {
	return slices.Contains(unreservedFunctions, tokens[0].text) && tokens[1].text == "(" // the last token is the end
}

// Names lists the names in a formula, or none if it cannot be split into words. A call such as erf(u) is no
// use of the name erf, which is not reserved.
func Names(text string) (names []string) {
	tokens, _ := lex([]rune(text))
	for i, t := range tokens {
		if t.kind == nameToken && !callsUnreserved(tokens[i:]) {
			names = append(names, t.text)
		}
	}
	return names
}

// FreeNames lists, once each, the names that a formula needs a value for. Those are not the language's own, arrays,
// or the counters of sums.
func FreeNames(text string) (names []string) {
	tokens, _ := lex([]rune(text))
	seen := map[string]bool{}
	for i, t := range tokens {
		if t.kind != nameToken || IsReserved(t.text) || callsUnreserved(tokens[i:]) {
			continue
		}
		switch next := tokens[i+1].text; { // the last token is the end
		case t.text == "sum" && next == "(":
			seen[tokens[i+2].text] = true
		case next != "[" && !seen[t.text]:
			seen[t.text] = true
			names = append(names, t.text)
		}
	}
	return names
}

func lex(text []rune) ([]token, *Error) {
	var tokens []token
	for i := 0; i < len(text); {
		start := i
		add := func(kind tokenKind, text string) { tokens = append(tokens, token{kind, text, start + 1}) }
		switch r := text[i]; {
		case unicode.IsSpace(r):
			i++
		case isDigit(r) || r == '.':
			i = numberEnd(text, i)
			add(numberToken, string(text[start:i]))
		case startsName(r):
			i = skip(text, i, continuesName)
			if word := string(text[start:i]); word == "and" || word == "or" {
				add(symbolToken, word)
			} else {
				add(nameToken, word)
			}
		case superscripts[r] != 0:
			i = skip(text, i, func(r rune) bool { return superscripts[r] != 0 })
			if startsPower(text[skip(text, i, unicode.IsSpace):]) {
				return nil, &Error{start + 1, "a power of a raised number has two readings; add brackets, as in (u²)^3"}
			}
			add(symbolToken, "^")
			add(numberToken, strings.Map(func(r rune) rune { return superscripts[r] }, string(text[start:i])))
		default:
			for _, s := range spellings {
				if i == start && strings.HasPrefix(string(text[i:min(i+2, len(text))]), s[0]) {
					i += len([]rune(s[0]))
					add(symbolToken, s[1])
				}
			}
			if i == start {
				return nil, &Error{i + 1, fmt.Sprintf("the character %q has no meaning in a formula", r)}
			}
		}
	}
	return append(tokens, token{endToken, "", len(text) + 1}), nil
}

func startsPower(text []rune) bool {
	start := string(text[:min(2, len(text))])
	return strings.HasPrefix(start, "^") || start == "**"
}

func skip(text []rune, i int, while func(rune) bool) int {
	for i < len(text) && while(text[i]) {
		i++
	}
	return i
}

func numberEnd(text []rune, i int) int {
	i = skip(text, i, func(r rune) bool { return isDigit(r) || r == '.' })
	if i+1 < len(text) && (text[i] == 'e' || text[i] == 'E') {
		digits := i + 1
		if strings.ContainsRune("+-−", text[digits]) {
			digits++
		}
		if end := skip(text, digits, isDigit); end > digits {
			return end
		}
	}
	return i
}
