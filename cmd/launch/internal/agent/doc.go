// Package agent starts and watches the rank processes of one host. For its own
// host the launcher runs one inside itself.
package agent
