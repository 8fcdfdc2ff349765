package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

var (
	block = regexp.MustCompile("(?s)```(sh|toml|shell)\n(.*?)```")
	link  = regexp.MustCompile(`\]\(([^):#]+)(#.*?)?\)`)
	flag  = regexp.MustCompile("[` ](--[a-z][a-z-]+)")
)

// make is only asked whether it has the target, and go runs in the checkout.
const prelude = `set -e; make() { command make -n -C "$ROOT" "$@"; }; go() (cd "$ROOT"; command go "$@"); `

// Blocks marked sh run in their order in one empty folder, and one marked toml is
// saved there as job.toml and run. Those marked shell need a cluster or a download.
func TestTheDocsDoWhatTheyShow(t *testing.T) {
	if testing.Short() {
		return
	}
	pages, _ := filepath.Glob(filepath.Join(need.Root(), "docs", "*.md"))
	help := rig.Start(t, filepath.Join(rig.Bin, "rank"), "--help").Ends(0).Out.String() +
		launch(t, "--help").Ends(0).Out.String() + launch(t, "simulate", "--help").Ends(0).Out.String()
	all := ""
	for _, page := range append(pages, filepath.Join(need.Root(), "README.md")) {
		text := rig.Read(t, page)
		all += text
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			for _, target := range link.FindAllStringSubmatch(text, -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
					t.Error(err)
				}
			}
			dir := t.TempDir()
			for _, b := range block.FindAllStringSubmatch(text, -1) {
				script := b[2]
				if b[1] == "toml" {
					rig.Write(t, dir, "job.toml", b[2])
					script = "launch job.toml"
				}
				if b[1] != "shell" {
					rig.Start(t, "ROOT="+need.Root(), "PATH="+rig.Bin+":"+os.Getenv("PATH"),
						"sh", "-c", `cd "$0"; `+prelude+script, dir).Ends(0)
				}
			}
		})
	}
	for _, pair := range [][2]string{{all, help}, {help, all}} {
		for _, name := range flag.FindAllStringSubmatch(pair[0], -1) {
			if !strings.Contains(pair[1], name[1]) {
				t.Errorf("%s is in only one of the docs and --help", name[1])
			}
		}
	}
}
