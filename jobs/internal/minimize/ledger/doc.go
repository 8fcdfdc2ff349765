// Package ledger writes and reads the log of a minimiser's values. After its
// heading, each line is
//
//	CHECKSUM KEY NUMBERS | COORDINATES    or    CHECKSUM KEY "why it is bad" | COORDINATES
//
// where the checksum is the CRC-32 of the rest, and the key a hash of the point.
// The coordinates are for people, and are left out where there are many.
package ledger
