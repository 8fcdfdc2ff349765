// Package workbook reads the rows of one sheet of an Excel workbook (.xlsx).
//
// A cell gives the value that is stored, with all its digits, and not the text that its format shows.
// A formula gives the value that was last computed for it.
package workbook
