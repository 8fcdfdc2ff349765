package rig

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// OnlyNATS reports whether PINCER_TEST_NATS is set. Then every job that a test starts
// gets --transport nats, unless it names a transport itself.
func OnlyNATS() bool { return os.Getenv("PINCER_TEST_NATS") != "" }

func withTransport(words []string) []string {
	at := slices.IndexFunc(words, func(word string) bool {
		return word == filepath.Join(Bin, "launch") || word == filepath.Join(Bin, "rank")
	})
	if !OnlyNATS() || at < 0 || at == len(words)-1 {
		return words
	}
	runsNoJob := slices.Contains([]string{"check", "example", "completion", "help", "__complete"}, words[at+1])
	if runsNoJob || slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, "--transport") }) {
		return words
	}
	return append(slices.Clone(words), "--transport=nats")
}
