// Package comm is the world of a job: its ranks and what passes between them.
//
// It has three layers. A Link carries packets and may lose, repeat or reorder
// them; natslink, locallink and simlink each provide one. A World turns a link into a
// Comm, which delivers messages of any size once and in order. Halos,
// collectives and the census are functions of a Comm, and a Comm is all that a
// kernel sees.
//
// A World starts no goroutine and reads no clock but its link's. It makes
// progress only inside its calls, so the same code can run in virtual time.
//
// This package is no part of the API.
package comm
