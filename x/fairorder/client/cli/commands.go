// Package cli holds the module's commands. Each prints a table, or with
// --output json nothing but JSON.
package cli

import (
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// QueryCommand returns `query fairorder`.
func QueryCommand() *cobra.Command {
	return group("Read the ordering's parameters and state",
		paramsCommand(),
		policyCommand(),
		explainBlockCommand(),
		explainTxCommand(),
		queueCommand(),
		keyCommand(),
		beaconCommand(),
		depositQueryCommand(),
		depositsQueryCommand(),
		pendingCommand(),
		gasPriceCommand(),
		dutiesCommand(),
	)
}

// TxCommand returns `tx fairorder`.
func TxCommand() *cobra.Command {
	return group("Change the ordering, seal a transaction, or keep a deposit for sealing",
		proposeCommand(),
		sealCommand(),
		depositCommand(),
	)
}

func group(short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use:                        types.ModuleName,
		Short:                      short,
		DisableFlagParsing:         true,
		SuggestionsMinimumDistance: 2,
		RunE:                       client.ValidateCmd,
	}
	cmd.AddCommand(commands...)
	return cmd
}
