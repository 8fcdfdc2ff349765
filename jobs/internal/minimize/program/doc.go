// Package program gets values from the user's own program.
package program
