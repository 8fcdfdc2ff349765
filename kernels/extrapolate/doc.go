// Package extrapolate combines several approximations to a zero into a better one,
// as in Rhanizar's hybrid procedures (2002).
package extrapolate
