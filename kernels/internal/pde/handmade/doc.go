// Package handmade builds problems and certificates from formulas, for the tests of packages signs and quantity.
// It works in plain doubles, and uses neither the solver nor package spline's evaluation.
package handmade
