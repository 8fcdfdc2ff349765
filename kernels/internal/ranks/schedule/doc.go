// Package schedule keeps ranks in step while each narrows its part of a box, with
// barriers (barrier.go) or without (free.go).
//
// It needs just one thing of a method: a sweep keeps every solution that the box
// held, whatever valid halos it uses. So an old halo is merely wide.
package schedule
