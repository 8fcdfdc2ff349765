// Package examples holds the job files that `launch example` prints.
//
// This package is no part of the API.
package examples
