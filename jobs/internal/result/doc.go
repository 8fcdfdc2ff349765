// Package result is the document that a job gives out, as JSON and as text.
//
// The jobs package exports its types by aliases, so each exported field and method is
// there for good. What only the kinds need is a function.
package result
