// Package reason has the sentences with which the grid's methods explain an outcome
// to people. They are kept here so that the trusted packages hold only mathematics.
package reason
