// Package lab is the "fairchaind lab" command: ordering rules run on files and
// in a simulator, with no chain. It imports nothing from the SDK.
package lab

import (
	"fmt"

	"github.com/spf13/cobra"
)

// Command returns "lab" and its subcommands.
func Command() *cobra.Command {
	lab := &cobra.Command{
		Use:   "lab",
		Short: "Try ordering rules on your own data, with no chain",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unknown command %q: see %s --help", args[0], cmd.CommandPath())
			}
			return cmd.Help()
		},
		Args: cobra.ArbitraryArgs,
	}
	lab.AddCommand(orderCommand(), simulateCommand(), robustCommand(), overheadCommand(), adviseCommand())
	for _, cmd := range append(lab.Commands(), lab) {
		cmd.SilenceUsage = true
	}
	return lab
}
