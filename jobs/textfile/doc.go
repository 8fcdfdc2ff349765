// Package textfile reads text as people's editors save it.
//
// This package is no part of the API.
package textfile
