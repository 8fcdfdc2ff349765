// Package oracle computes reference values in math/big, to about 300 bits. It
// imports nothing of Pincer and uses other formulas than the kernels do, so
// that it can judge them. It serves the tests only and is no part of the API.
package oracle
