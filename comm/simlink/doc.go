// Package simlink runs ranks in virtual time, one after another, so that few
// processors can stand for many. The same model gives the same run.
//
// Each rank has a clock, which work and messages move on. A rank that asks for a
// packet is paused until it has the earliest clock, so that all packets which
// could have reached it by then have been sent.
//
// This package is no part of the API.
package simlink
