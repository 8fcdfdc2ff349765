// Package narrow holds one rank's part of a box for a grid.System, and everything that
// interval relaxation proves about it (Frommer and Schwandt, 1995).
//
// A box has an interval for each point. A step (step.go, line.go, rescue.go) narrows some
// of them from their neighbours' and keeps every solution that the box held. So steps may
// come in any order, and with halos of any age: package relax, which orders them, is not
// trusted. An empty intersection proves that there is no solution (empty.go), and the
// tests in proof.go add existence and uniqueness.
package narrow
