// Package folder puts sets of files into a folder, whole or not at all.
//
// This package is no part of the API.
package folder
