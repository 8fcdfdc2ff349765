// Package progress keeps one line on a terminal up to date while a job runs.
package progress
