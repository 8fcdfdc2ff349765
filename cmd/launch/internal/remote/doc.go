// Package remote starts an agent on another host, through the user's ssh. The host
// needs nothing but a POSIX shell: it is sent this binary, which it keeps by its hash
// until it has not been used for a day.
package remote
