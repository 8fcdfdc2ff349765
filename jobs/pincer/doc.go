// Package pincer is Pincer's Go API. [Enclose] bounds the solution of a discretised
// boundary value problem, [Solve] that of a linear system, and [Minimize] looks for
// the minimum of a function. [Project] gives the factors of Sloboda's projection.
//
// A call runs on one rank, unless [Ranks] asks for more in this process, or [On]
// makes this process one rank of many that meet on a NATS server. [Set] takes any
// key of a job file; docs/jobs.md lists them.
//
// A nil error means that the call has converged, with its proof where it has one.
// With [ErrStoppedShort] or the context's error, there may still be a result, which
// says what is proved so far.
package pincer
