// Package jobs takes job files in and gives results out.
//
// Read turns a file and its overrides into a checked Job, and reports all of its
// faults at once. Run is the one program that every rank executes. Its Result
// can be shown as text or JSON, and saved in a folder with the bounds.
//
// This package is no part of the API.
package jobs
