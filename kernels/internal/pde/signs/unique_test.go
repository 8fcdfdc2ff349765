package signs

import (
	"testing"

	"github.com/pincer/pincer/kernels/internal/pde/handmade"
	"github.com/pincer/pincer/kernels/interval"
)

var (
	notUnique  = Uniqueness{}
	between    = Uniqueness{Between: true}
	everywhere = Uniqueness{Between: true, Everywhere: true}
)

// A case of uniqueness has the bounds 0 ± w.
type uniquenessCase struct {
	sketch
	w    string
	want Uniqueness
}

func (test uniquenessCase) run(t *testing.T, name string, clamp interval.Interval) {
	t.Helper()
	space := handmade.NewSpace(test.sketch)
	c := space.Around("0", test.w, 1, 1)
	c.Clamp, c.Range = clamp, clamp
	for _, ranks := range []int{1, 3} {
		if v := judge(t, ranks, space, c); !v.proved || v.Uniqueness != test.want {
			t.Errorf("%s, on %d ranks: %+v; pieces %v fall short, %q", name, ranks, v.Uniqueness, v.shortPieces(), v.Hypothesis)
		}
	}
}

func TestUniquenessIsClaimedOnlyWhereItIsProved(t *testing.T) {
	const hill, valley, slope, ridge = "2 - x^2", "4 + (x - 0.5)^2", "1 + 3*x - x^2", "3 - x^2 - y^2"
	const plateau = "max(u - 1, 0) + min(u + 1, 0)"
	square := handmade.Square
	for name, test := range map[string]uniquenessCase{
		"rising f":              {sketch{F: "u^3", Sides: "0"}, hill, everywhere},
		"rising f, no value":    {sketch{F: "u", Sides: "flux 0"}, valley, everywhere},
		"falling g, no value":   {sketch{Sides: "flux -9*u"}, hill, everywhere},
		"linear f that falls":   {sketch{F: "-u/2", Sides: "0"}, hill, everywhere},
		"linear g that rises":   {sketch{Sides: "0; flux u/9"}, slope, everywhere},
		"likewise, with layers": {sketch{K: "if(x < 0.5, 1, 2)", F: "-u/2", Sides: "0"}, hill, everywhere},
		"Bratu, which has two":  {sketch{F: "-exp(u)/9", Sides: "0"}, hill, between},
		"f that falls far away": {sketch{F: "u - u^3/100", Sides: "0"}, hill, between},
		"g that rises far away": {sketch{Sides: "0; flux u^3/1000"}, slope, between},
		"f with a pole":         {sketch{F: "u/(9 + u)", Sides: "0"}, hill, between},
		"f that jumps far away": {sketch{F: "if(u < 9, u, -1000)", Sides: "0"}, hill, between},

		// Each of these has a second solution between the bounds.
		"a plateau":             {sketch{F: plateau, Sides: "flux 0"}, valley, notUnique},
		"a stable middle":       {sketch{F: "100*u*(u^2 - 0.25)*(u^2 - 2)", Sides: "0"}, "2", notUnique},
		"three wells":           {sketch{F: "100*(u^3 - u)", Sides: "0"}, "2", notUnique},
		"a well in a few cells": {sketch{F: "if(x < 0.9, u, 1e4*(u^3 - u))", Sides: "0"}, "3 - abs(x - 0.9)", notUnique},
		"g with three roots":    {sketch{Sides: "0; flux 9*(u - u^3)"}, slope, notUnique},
		"a cusp that falls":     {sketch{F: "-sqrt(abs(u))", Sides: "0"}, hill, notUnique},
		"for some p":            {sketch{F: "u^3*100 - 9*p*u", Sides: "0"}, "2", notUnique},
		"k(u) and three wells":  {sketch{K: "1 + u^2", F: "100*(u^3 - u)", Sides: "0"}, "2", notUnique},

		"k(u)":                    {sketch{K: "9 + u", Sides: "0; 1"}, hill + " + 0.1", between},
		"k(u) and a jump":         {sketch{Domain: square, K: "99 + u", Sides: "0.5; 0"}, ridge, between},
		"k(x, u) and two values":  {sketch{Domain: square, K: "99 + x*u", Sides: "0.5; 0; flux -999*u"}, ridge, between},
		"k(x, u) and a jump":      {sketch{Domain: square, K: "99 + x*u", Sides: "0.5; 0"}, ridge, notUnique},
		"k(u) and a velocity":     {sketch{K: "9 + u", Velocity: "1", Sides: "0"}, hill, notUnique},
		"k(x, u), jump in a side": {sketch{Domain: square, K: "99 + x*u", Sides: "if(y*y < 0.3, 0.5, 0)"}, ridge, notUnique},
	} {
		test.run(t, name, interval.Entire())
	}
}

// With the clamp, each of these problems has the solution 0 and no other.
func TestAClampHidesNoSecondSolution(t *testing.T) {
	const hill = "2 - x^2"
	above, below := interval.Interval{Hi: inf}, interval.Interval{Lo: -inf}
	for name, test := range map[string]uniquenessCase{
		"a root":                  {sketch{F: "sqrt(u)"}, hill, everywhere},
		"a power":                 {sketch{F: "u^(p/2)"}, hill, everywhere},
		"a root that is guarded":  {sketch{F: "sqrt(max(u, 0))"}, hill, everywhere},
		"a root and a square":     {sketch{F: "sqrt(2*u) + u^2"}, hill, between},
		"a power and a square":    {sketch{F: "u^0.3 + u^2"}, hill, between},
		"k that stays positive":   {sketch{K: "9 + u", F: "sqrt(u)"}, hill, between},
		"k that does not":         {sketch{K: "1 + u", F: "99*u"}, hill, notUnique},
		"a root of |u|":           {sketch{F: "sqrt(abs(u))"}, hill, notUnique},
		"a root in one branch":    {sketch{F: "if(x*x < 0.01, sqrt(u), 99*abs(u))"}, hill, notUnique},
		"a root that ends lower":  {sketch{F: "99*abs(u)*sqrt(u + 1)"}, hill, notUnique},
		"likewise for some p":     {sketch{F: "99*abs(u)*sqrt(u + p - 1)"}, hill, notUnique},
		"a power that is a whole": {sketch{F: "99*u^(2*p - 0.25)"}, hill, notUnique},
		"g":                       {sketch{Sides: "0; flux -9*sqrt(abs(u))"}, "1 + 3*x - x^2", notUnique},
	} {
		if test.Sides == "" {
			test.Sides = "0"
		}
		test.run(t, name, above)
	}
	uniquenessCase{sketch{F: "-sqrt(-u) - u^2", Sides: "0"}, hill, between}.run(t, "a root of −u", below)
	uniquenessCase{sketch{F: "-sqrt(abs(u))", Sides: "0"}, hill, notUnique}.run(t, "a root of |u|, above", below)
	// Every multiple of sin πx is a solution.
	uniquenessCase{sketch{F: "-pi^2*u", Sides: "0"}, hill, notUnique}.run(t, "resonance", interval.Point(0))
}
