// Package broker runs a NATS server inside the process, for the ranks of one job.
//
// This package is no part of the API.
package broker
