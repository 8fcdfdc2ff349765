// Package session is the SPMD program that every rank runs, for any kind of job:
//
//	join      agree on the job and on any checkpoint, and load the data
//	solve     Task.Solve, with the kind's kernel
//	conclude  Ending.Conclude, and gather what each rank did
//	save      Ending.Save, the page and the result
//
// kind.go has what a kind must provide, and session.go what it is given.
package session
