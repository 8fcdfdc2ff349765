// Package until says how long a method should go on, and why it has ended.
//
// This package is no part of the API.
package until
