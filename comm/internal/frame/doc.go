// Package frame is the format of the packets that a world gives to its link.
package frame
