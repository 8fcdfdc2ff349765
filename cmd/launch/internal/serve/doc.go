// Package serve is a rank's end of the wire.
package serve
