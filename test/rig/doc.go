// Package rig runs Pincer's commands as real processes, for the tests. It is no
// part of the API.
package rig
