package hostfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
)

func TestHostFilesAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"a slots=4\nb:2\nc\n":                              "[{a 4} {b 2} {c 1}]",
		"# ours\r\n\r\n  a  # the big one\r\nA\r\na:2\r\n": "[{a 4}]",
		"me@n1.example.org SLOTS = 2 max-slots=8":          "[{me@n1.example.org 2}]",
		"a max_slots=3\nb slots=0\nc 5\nd : 2":             "[{a 3} {c 5} {d 2}]",
		"a:2 ifhn=a-ib user=me\n10.0.0.2:3":                "[{me@a 2} {10.0.0.2 3}]",
		"fd00::2 slots=2\nme@[fd00::3]:4\n::1":             "[{fd00::2 2} {me@fd00::3 4} {::1 1}]",
	} {
		if hosts, err := Parse("hosts", text); fmt.Sprint(hosts) != want || err != nil {
			t.Errorf("%q gave %v, %v", text, hosts, err)
		}
	}
}

func TestEveryFaultIsNamedWithItsLine(t *testing.T) {
	lines := []string{
		"-oProxyCommand=x", "a;b", "$(reboot)", "a slots=two", "a:2 slots=3",
		"a b", "a port=22", "a slots=-1", "a slots=", "a user=-x",
	}
	_, err := Parse("hosts", strings.Join(lines, "\n"))
	for i, line := range lines {
		if !strings.Contains(fmt.Sprint(err), fmt.Sprintf("hosts:%d: ", i+1)) {
			t.Errorf("%q passes: %v", line, err)
		}
	}
	if _, err := Parse("hosts", "# none\n"); err == nil {
		t.Error("a file without hosts passes")
	}
}

func TestTheExampleIsAHostFile(t *testing.T) {
	hosts, err := Read(filepath.Join(need.Root(), "hosts.example"))
	if err != nil || len(hosts) < 3 {
		t.Fatal(hosts, err)
	}
}

func TestRanksFillTheSlotsInOrder(t *testing.T) {
	hosts := []Host{{"a", 4}, {"b", 2}}
	for ranks, want := range map[int][]int{3: {3, 0}, 5: {4, 1}, 6: {4, 2}, 13: {9, 4}} {
		if got := Distribute(hosts, ranks); !slices.Equal(got, want) {
			t.Errorf("%d ranks: %v", ranks, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a slots=4\nb:2", "me@[::1]:3 # x", "-o x", "a user=b ifhn=c 2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		hosts, _ := Parse("hosts", text)
		for _, h := range hosts {
			if h.Slots < 1 || h.Name[0] == '-' || strings.ContainsAny(h.Name, " \t\n'\"`;&|<>()\\") {
				t.Errorf("%q gave %v", text, h)
			}
		}
	})
}
