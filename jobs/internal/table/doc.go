// Package table reads tables of numbers as spreadsheets and people save them.
package table
