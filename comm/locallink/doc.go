// Package locallink links ranks that are goroutines of one process. It can
// mistreat their packets, to show that the layers above do not mind.
//
// This package is no part of the API.
package locallink
