// Package compare sets barrier mode against barrier-free mode, on real ranks or
// in virtual time.
package compare
