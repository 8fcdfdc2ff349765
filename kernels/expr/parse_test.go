package expr

import (
	"errors"
	"strings"
	"testing"

	"github.com/pincer/pincer/kernels/expr/syntax"
)

var testScope = Scope{"u": Variable(0), "lambda": Int(6), "λ": Int(2)}

func TestParseFollowsTheRulesOfPrecedence(t *testing.T) {
	for text, want := range map[string]string{
		"-2^2": "-4", "2^3^2": "512", "2**-1": "1/2", "1 - 2 - 3": "-4", "12/2/3": "2", "2*-3": "-6",
		"0.1 + 0.2": "3/10", "1e-3 + .5 + 5.": "5501/1000", "010": "10", "(-2)^(6/2)": "-8", "sqrt(0.09)": "3/10",
		"min(3, 1, 2) + max(4, 5)": "6", "abs(-1/3)": "1/3", "0^0": "1", "3² − λ×2·1": "5", "10⁻²": "1/100",
		"if(0.1 + 0.2 <= 0.3, 1, 2)": "1", "if(0.1 + 0.2 < 0.3, 1, 2)": "2", "if(1/3 >= 1/3, 1, 1/0)": "1",
		"if(1 > 2 or (2 > 1 and 3 > 1), 1, 2)": "1", "if(1 > 2 and log(-1) > 0, 1, 2)": "2",
	} {
		n, err := Parse(text, testScope)
		if err != nil || n.Exact == nil || n.Exact.RatString() != want {
			t.Errorf("%s gave %+v, %v; want %s", text, n, err, want)
		}
	}
}

func TestParseSaysWhatIsWrongAndWhere(t *testing.T) {
	for _, c := range []struct {
		text, want string
		column     int
	}{
		{"1 + lamda*u", `unknown name "lamda"; did you mean "lambda"?`, 5},
		{"sine(u)", `did you mean "sin"?`, 1},
		{"2u", "write products with *", 2},
		{"(u + 1", `")" is missing`, 7},
		{"u +", "found the end of the formula", 4},
		{"", "found the end of the formula", 1},
		{"u² ^3", "two readings", 2},
		{"u²**3", "two readings", 2},
		{"u)", `unexpected ")"`, 2},
		{"0,5*u", "with a point", 2},
		{"λ $ 2", "has no meaning", 3},
		{"1.2.3", "is not a number", 1},
		{"1e99999999", "three digits", 1},
		{"exp u", "needs brackets", 1},
		{"exp(u, 2)", "one argument", 1},
		{"u < 1", "not a number", 1},
		{"if(u, 1, 2)", "expected a comparison", 4},
		{"if(0 < u < 1, 1, 2)", "do not chain", 10},
		{"if(u == 1, 1, 2)", "equality", 6},
		{strings.Repeat("(", 500) + "u", "nest at most", syntax.MaxDepth + 1},
		{strings.Repeat("u+", syntax.MaxLength), "at most 10000 characters", syntax.MaxLength + 1},
	} {
		_, err := Parse(c.text, testScope)
		var fault *syntax.Error
		if !errors.As(err, &fault) || !strings.Contains(fault.Message, c.want) || fault.Column != c.column {
			t.Errorf("%.30q gave %v; want %q at %d", c.text, err, c.want, c.column)
		}
	}
}

func TestUndefinedConstantsAreNotFolded(t *testing.T) {
	for _, text := range []string{"1/0", "0*log(-1)", "sqrt(-1)^0", "tan(pi/2)", "(-8)^(1/3)", "0^-1", "1/sin(pi)"} {
		if n, err := Parse(text, nil); err != nil || n.IsConst() {
			t.Errorf("%s gave %+v, %v", text, n, err)
		}
	}
}

// A text is a formula, or is refused at a place within it. Brackets around a formula change nothing.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"u + u^2", "if(u <= 1 and u > 0, -exp(u), 9^9^9^9)", "1e999^1e9/λ²", "min(u,,"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text, testScope)
		if err != nil {
			fault, ok := errors.AsType[*syntax.Error](err)
			if !ok || fault.Column < 1 || fault.Column > len([]rune(text))+1 {
				t.Fatalf("%q is refused with %v", text, err)
			}
			return
		}
		bracketed, err := Parse("("+text+")", testScope)
		if err != nil && strings.Contains(err.Error(), "at most") {
			return // the brackets took it past a limit
		}
		box := span{Lo: 0.25, Hi: 0.5}
		want, wantDefined := Enclose(n, box)
		if err != nil {
			t.Fatalf("%q in brackets is refused with %v", text, err)
		}
		got, defined := Enclose(bracketed, box)
		if got.String() != want.String() || defined != wantDefined {
			t.Errorf("%q is %v, and in brackets %v", text, want, got)
		}
	})
}
