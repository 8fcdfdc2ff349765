// Package tomldoc holds a TOML document with what a decoder would drop: the
// line of each value, and numbers as they were typed.
package tomldoc
