// Package patch cuts the domain of a problem along its breaks, the planes on which a formula jumps or
// has a kink, and gives each of the resulting boxes its own formulas.
//
// A break is read from a comparison, abs, min or max of something that is linear in one coordinate.
// Its place is a constant formula, so it need not be a double. Inside a patch the operation has one
// outcome, which takes its place. Whatever cannot be decided so stays in the formula.
package patch
