package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/abci/verify"
	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/cmd/fairchaind/internal/daemon"
	"github.com/fairorder/fairchain/lab"
	"github.com/fairorder/fairchain/lab/bench"
	"github.com/fairorder/fairchain/localnet"
	"github.com/fairorder/fairchain/x/sequencer/client/streamcli"
)

func rootCommand() *cobra.Command {
	setVersion() // before the SDK's commands copy the name into their help
	root := &cobra.Command{
		Use:           "fairchaind",
		Short:         "A Cosmos chain whose proposers cannot choose the order of transactions",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(os.Stdout) // cobra's Print would go to standard error
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w: see \"%s --help\"", err, cmd.CommandPath())
	})
	root.AddCommand(daemon.Commands()...)
	root.AddCommand(localnet.Command())
	laboratory := lab.Command()
	laboratory.AddCommand(bench.Command()) // it needs the SDK, which the rest of the lab does without
	root.AddCommand(laboratory)
	enc := app.NewEncoding()
	root.AddCommand(verify.Command(enc.Codec, enc.TxConfig.TxDecoder()))
	root.AddCommand(streamcli.Command(enc.Codec, enc.TxConfig.TxDecoder()))
	root.AddCommand(versionCommand())
	refuseUnknown(root)
	return root
}

// refuseUnknown makes a mistyped subcommand an error. Below the root, cobra
// would print help and report success.
func refuseUnknown(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.HasSubCommands() && !cmd.Runnable() {
			cmd.Args = cobra.NoArgs
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
		refuseUnknown(cmd)
	}
}
