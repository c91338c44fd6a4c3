// Ledgers runs one of two small ledgers, coins or names, that take their order
// from a chain's x/sequencer. After each message it prints that message's place
// and its own state, as a line of JSON.
//
//	go run ./examples/ledgers coins --node URL --trust-height H --trust-hash HASH
package main

import (
	"context"
	"encoding/json"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/x/sequencer/client/stream"
)

func main() {
	if command().Execute() != nil {
		os.Exit(1)
	}
}

func command() *cobra.Command {
	cfg := stream.Config{Follow: true}
	cmd := &cobra.Command{
		Use:          "ledgers coins|names",
		Args:         cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		ValidArgs:    []string{"coins", "names"},
		SilenceUsage: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg.Namespace = args[0]
			return run(cmd.Context(), cfg, ledgers[args[0]], cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringSliceVar(&cfg.Nodes, "node", []string{"http://127.0.0.1:26657"}, "the RPC of any node; repeat it for more")
	cmd.Flags().Int64Var(&cfg.Trust.Height, "trust-height", 0, "the height of a block that you trust")
	cmd.Flags().BytesHexVar(&cfg.Trust.Hash, "trust-hash", nil, "that block's hash")
	return cmd
}

// run keeps its state in memory, and so starts from position 0. A ledger on disk
// would store the next position and reader.Trust() in the same write as its state.
func run(ctx context.Context, cfg stream.Config, l ledger, out io.Writer) error {
	reader, err := stream.Open(cfg)
	if err != nil {
		return err
	}
	defer reader.Close()
	for {
		m, err := reader.Next(ctx)
		if err != nil {
			return err
		}
		applyAll(l, m.Sender, m.Data)
		if err := json.NewEncoder(out).Encode(map[string]any{"hash": m.Hash, "height": m.Height, "positions": m.Positions, "state": l}); err != nil {
			return err
		}
	}
}
