// Package spell suggests what a mistyped name was meant to be.
//
// This package is no part of the API.
package spell
