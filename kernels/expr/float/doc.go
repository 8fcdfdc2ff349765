// Package float evaluates formulas in plain doubles, with their gradients. It
// proves nothing, and serves the minimisers.
//
// Sums are written out and constants folded, which leaves one straight list of
// steps. That is fast to run forward, simple to run backward for a gradient, and
// shows which variables meet.
//
// This package is no part of the API.
package float
