// Package cluster tests launch on three hosts in network namespaces, each with a
// real sshd and folders of its own. It needs root on Linux.
//
// This package is no part of the API.
package cluster
