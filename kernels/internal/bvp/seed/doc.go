// Package seed guesses where a solution may lie, for the methods to start from.
package seed
