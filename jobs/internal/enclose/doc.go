// Package enclose is the kind of job that bounds the solution of a boundary value problem on a grid.
package enclose
