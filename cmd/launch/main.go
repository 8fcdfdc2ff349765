// Command launch starts the ranks of a job, watches them and shows the result.
package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/cmd/internal/supervisor"
	"github.com/pincer/pincer/cmd/launch/internal/agent"
	"github.com/pincer/pincer/cmd/launch/internal/serve"
	"github.com/pincer/pincer/cmd/launch/internal/wire"
)

func main() {
	// The launcher itself watches the processes that it starts.
	if len(os.Args) > 1 && (os.Args[1] == wire.AsRank || os.Args[1] == wire.AsAgent) {
		os.Exit(work())
	}
	os.Exit(supervisor.Run("launch", work))
}

func work() int {
	command := runCommand()
	command.AddCommand(compareCommand(), simulateCommand(), resumeCommand(), checkCommand(), exampleCommand(),
		hidden(wire.AsRank, serve.Rank), hidden(wire.AsAgent, func(context.Context) error { return agent.Serve() }))
	return cli.Main(command, os.Args[1:])
}

// hidden makes a command with which launch starts itself, so that nothing else
// needs to be built or installed.
func hidden(name string, run func(context.Context) error) *cobra.Command {
	return &cobra.Command{
		Use: name, Hidden: true, DisableFlagParsing: true,
		RunE: func(command *cobra.Command, _ []string) error { return run(command.Context()) },
	}
}

func jobFiles(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
}

func folders(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}
