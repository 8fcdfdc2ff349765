// Package schedule runs the sweeps of ranks that each narrow their part of a box, with
// barriers (barrier.go) or without (free.go). It is the one place where the two modes differ.
//
// It needs just one thing of a method: a sweep keeps every solution that the box held,
// whatever valid halos it uses. It decides when halos travel and when to stop, and
// changes the box only through package halo, so no proof rests on it.
package schedule
