// Package matrixfile reads matrices and right-hand sides from Matrix Market, .npy
// and CSV files, and from workbooks. It tells them apart by their content.
package matrixfile
