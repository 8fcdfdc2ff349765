// Package checkpoint frames the state of an unfinished run in one file:
//
//	"pincer checkpoint\n"  the format, in 2 bytes  the payload
//	a header in JSON  its length, in 4 bytes  SHA-256 of all that came before
//
// Numbers are little-endian. The header comes last since it is known last.
package checkpoint
