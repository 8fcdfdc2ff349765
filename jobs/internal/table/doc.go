// Package table reads tables of numbers as spreadsheets, instruments, programs and people save them.
//
// [Read] takes named columns from under a header, for a fit. [ReadArray] takes a rectangle of numbers without its
// header and row labels, for a matrix, right-hand sides or a field. Both work in the same steps:
//
//	file → lines (source.go) → records of cells (record.go, split.go) → numbers (number.go)
//
// Both settle a table's layout from its first lines (header.go, layout.go) and then stream the rest, where a line
// that breaks the layout is an error. A line that may be data is never left out without a [Warning], and neither is
// one of two plausible readings chosen without one. docs/tables.md has the rules.
package table
