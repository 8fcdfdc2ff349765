// Package linear is the kind of job that solves A·x = b by projection, or x = A·x + b by iteration.
package linear
