package crash

import (
	"strings"
	"testing"
)

// The reports are the starts of real ones. test/e2e causes real crashes, but cannot choose among these.
func TestAReportIsHeldBackAndExplained(t *testing.T) {
	const log = "12:00\tWARN\ta panic: of the user's\n"
	for report, want := range map[string]string{
		"runtime: out of memory: cannot allocate 4194304-byte block (0 in use)\nfatal error: out of memory\n": outOfMemory,
		"fatal error: runtime: cannot allocate memory\n":                                                      outOfMemory,
		"SIGSEGV: segmentation violation\nPC=0x437d7d m=4 sigcode=1 addr=0x0\n\ngoroutine 0 gp=0xb5 m=4 mp=0xb5 [idle]:\n" +
			"runtime.(*spanQueue).tryDrain(0x400?)\n": outOfMemory,
		"SIGILL: illegal instruction\nPC=0x4a m=0 sigcode=2\n": "" +
			"has hit a bug (SIGILL: illegal instruction)",
		"runtime: goroutine stack exceeds 1000000000-byte limit\nfatal error: stack overflow": "" +
			"has hit a bug (fatal error: stack overflow)",
		"SIGABRT: abort\nPC=0x48 m=0 sigcode=0\n":                           "",
		"SIGSEGV: segmentation violation\nPC=0x48 m=0 sigcode=0 addr=0x7\n": "",
	} {
		var passed strings.Builder
		watch := NewWatch(&passed, false)
		for _, b := range []byte(log + report) {
			_, _ = watch.Write([]byte{b})
		}
		end := watch.End(nil)
		firstLine, _, _ := strings.Cut(report, "\n")
		if !strings.HasPrefix(end.Fatal, want) || (end.Fatal == "") != (want == "") ||
			end.LastOutput != firstLine || passed.String() != log {
			t.Errorf("%q gives %+v, and passes on %q", report, end, passed.String())
		}
	}
}
