// Package supervisor runs a command as two processes, so that a crash is one line
// and exit code 1.
//
// The process that the user has started is the supervisor. It starts the same
// binary again as the worker, which does all the work, and waits for it.
//
//	supervisor ── lifeline: a byte for each signal ──▶ worker
//	supervisor ◀── descriptor 2: the runtime's reports ── worker
//
// The worker's os.Stderr is the user's standard error under another descriptor,
// so a terminal stays one. The worker ends when its lifeline closes.
package supervisor
