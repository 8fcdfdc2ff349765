// Package pde holds the parts that bound the solution of the differential equation itself.
//
// A bound rests on patch, spline, model, signs and quantity. The others only guess.
package pde
