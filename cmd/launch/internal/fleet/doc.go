// Package fleet runs the ranks of a job on its hosts, and starts them again when
// they die.
package fleet
