package main

import (
	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/jobs"
)

func checkCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "check [--json] DIR", Short: "Prove a saved result again, in independent arithmetic",
		Example: "  launch --out result job.toml\n  launch check result", ValidArgsFunction: folders,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return cli.Usage("check takes the one folder that --out named; see --help")
			}
			verdict, err := jobs.Check(args[0])
			if err != nil {
				return err
			}
			return cli.Show(verdict, asJSON)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the verdict as JSON")
	return command
}
