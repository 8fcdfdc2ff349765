// Package halo passes the edges of a box between ranks.
//
// What arrives is intersected with what a rank has, so a halo that is old, repeated
// or lost only leaves the box wider. When to send and when to wait is therefore no
// matter for a proof, and is left to package schedule.
package halo
