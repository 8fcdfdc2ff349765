// Package reprove proves a saved spline.Certificate again, in an arithmetic of its own.
package reprove
