// Package scheduler finds a rank's place in the environment that its scheduler sets.
//
// This package is no part of the API.
package scheduler
