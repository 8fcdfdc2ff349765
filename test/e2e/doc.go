// Package e2e tests the commands as users run them, on this machine.
//
// This package is no part of the API.
package e2e
