// Package wire is what passes between the launcher, the agent on each host, and
// the ranks: orders down, on standard input, and reports up, on standard output.
//
// No other user can see those pipes, so they carry the secrets. They are also a
// lifeline: whoever finds its input closed ends. All ends run one binary, so the
// encoding needs no version.
package wire
