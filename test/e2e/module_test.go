package e2e

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/comm/broker"
	"github.com/pincer/pincer/test/need"
	"github.com/pincer/pincer/test/rig"
)

// The program in the manual is built in a module of its own, and runs as three processes.
func TestAnotherModuleUsesTheAPI(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		return
	}
	const module = "github.com/pincer/pincer"
	dir, manual := t.TempDir(), rig.Read(t, need.Root(), "docs", "go.md")
	rig.Write(t, dir, "main.go", regexp.MustCompile("(?s)```go\n(package main.*?)```").FindStringSubmatch(manual)[1])
	rig.Write(t, dir, "go.sum", rig.Read(t, need.Root(), "go.sum"))
	rig.Write(t, dir, "go.mod", strings.Replace(rig.Read(t, need.Root(), "go.mod"), module, "example.org/user", 1)+
		fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, need.Root()))
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", "user")
	build.Dir = dir
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatal(string(output))
	}
	server, err := broker.Start(false)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Stop()
	var ranks []*rig.Process
	for rank, access := 0, server.Config("127.0.0.1", ""); rank < 3; rank++ {
		ranks = append(ranks, rig.Start(t, "NATS_URL="+access.URL, "NATS_TOKEN="+access.Token,
			fmt.Sprint("OMPI_COMM_WORLD_RANK=", rank), "OMPI_COMM_WORLD_SIZE=3", filepath.Join(dir, "user")))
	}
	for _, p := range ranks {
		p.Ends(0)
	}
	if printed := ranks[0].Out.String(); printed == "" || !strings.Contains(manual, "```\n"+printed+"```") {
		t.Errorf("the manual does not show this:\n%s", printed)
	}
}
