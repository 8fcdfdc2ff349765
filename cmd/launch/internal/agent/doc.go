// Package agent starts and watches the rank processes of one host. For its own
// host the launcher runs one inside itself. On any other, it also runs the host's NATS server.
package agent
