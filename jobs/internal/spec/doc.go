// Package spec reads what all kinds of job have in common: the TOML document with its
// overrides, keys, formulas, parameters and data files.
//
// A kind reads its own tables through a Reader, which notes each Fault and goes on, so
// that the user sees all of them at once. What is left is a Job: the document, which can
// be saved as it was run and hashed to tell one problem from another.
package spec
