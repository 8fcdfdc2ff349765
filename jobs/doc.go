// Package jobs takes job files in and gives results out.
//
// Read turns a file and its overrides into a checked Job, and reports all of its
// faults at once. Run is the one program that every rank executes. Its Result
// can be shown as text or JSON, and saved in a folder with the bounds.
//
// It is a door to the packages under internal: spec reads a job, session runs it, result
// and store give it out, and each kind of job has a folder and a line in kinds.go.
//
// This package is no part of the API.
package jobs
