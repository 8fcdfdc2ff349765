// Package crash says in one line why a Go process has died.
//
// The runtime answers a panic or a failed allocation with the stacks of all
// goroutines and exit code 2. A process cannot recover from the second, nor from a
// panic in a library's goroutine. So its parent reads its standard error.
package crash
