// Command launch starts the ranks of a job, watches them and shows the result.
package main

import (
	"os"

	"github.com/pincer/pincer/cmd/internal/cli"
)

func main() {
	command := runCommand()
	command.AddCommand(checkCommand(), exampleCommand(), rankCommand())
	os.Exit(cli.Main(command, os.Args[1:]))
}
