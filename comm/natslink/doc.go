// Package natslink carries the packets of a world over core NATS.
//
// Rank R of job J listens on the subject pincer.J.R. NATS may drop what it
// cannot deliver at once, which package comm makes good.
//
// This package is no part of the API.
package natslink
