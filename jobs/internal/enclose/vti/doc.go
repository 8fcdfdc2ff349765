// Package vti lays out VTK image files, whose arrays are then written in pieces.
package vti
