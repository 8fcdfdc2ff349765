// Package natslink carries the packets of a world over core NATS.
//
// Rank R of job J listens on the subject pincer.J.R. NATS may drop what it
// cannot deliver at once, which package comm makes good. Where hosts have servers of
// their own, direct.go takes a packet straight to that of its receiver.
//
// This package is no part of the API.
package natslink
