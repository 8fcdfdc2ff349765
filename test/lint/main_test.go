package main

import (
	"go/parser"
	"go/token"
	"testing"
)

func TestHeaders(t *testing.T) {
	for statement, related := range map[string]bool{
		"if x > 0 {}":                          true,
		"if n, err := read(); err != nil {}":   true,
		"if s.a, err = read(); err != nil {}":  true,
		"if a, b := f(), g(); a < b {}":        true,
		"switch n := f(); { case n > 0: }":     true,
		"if a, b := f(), g(); a > 0 {}":        false,
		"if done = true; s.fast {}":            false,
		"if s.a = 1; s.b > 0 {}":               false,
		"if n++; n > 3 {}":                     false,
		"if sum += x; sum > 3 {}":              false,
		"if log(); ready {}":                   false,
		"switch n := f(); { case other > 0: }": false,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc _() {\n"+statement+"\n}", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := unrelatedHeaders(file) == nil; got != related {
			t.Errorf("%s: accepted is %v", statement, got)
		}
	}
}
