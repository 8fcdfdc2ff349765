// Package syntax reads the text of a formula into a tree. It computes nothing,
// so arithmetics that must not depend on one another can share it.
//
// This package is no part of the API.
package syntax
