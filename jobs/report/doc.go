// Package report draws results, as one page that needs no network and no script.
//
// This package is no part of the API.
package report
