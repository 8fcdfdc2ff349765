package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/cmd/internal/cli"
	"github.com/pincer/pincer/jobs/examples"
	"github.com/pincer/pincer/kernels/spell"
)

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use: "example [NAME]", Short: "List the examples, or print one", ValidArgs: examples.Names(),
		Args: cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				for _, name := range examples.Names() {
					fmt.Printf("%-18s %s\n", name, examples.Title(name))
				}
				return nil
			}
			text, ok := examples.Text(args[0])
			if !ok || len(args) > 1 {
				return cli.Usage("there is no example %q; %s", strings.Join(args, " "), spell.Advice(args[0], examples.Names()))
			}
			_, err := fmt.Print(text)
			return err
		},
	}
}
