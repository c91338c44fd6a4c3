// Package streamcli is the `stream` command. With --verify it decodes transactions
// as the chain does, so each chain adds it to its own binary.
package streamcli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/trustflags"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/client/stream"
)

const streamHelp = `Print a namespace's messages in order, each proven from the trusted header.
A node that lies or lacks a message is passed over for the next --node.

Without --follow it ends at the newest proven header. It fails if that header is
stale, since a node may then be withholding the newest messages.

To resume, give --start the position after the last one that you have.`

type streamOptions struct {
	stream.Config
	verify bool
	output string
}

// Command returns `stream`, for the application with this codec and decoder.
func Command(cdc codec.Codec, decoder sdk.TxDecoder) *cobra.Command {
	var o streamOptions
	cmd := &cobra.Command{
		Use:     "stream NAMESPACE",
		Short:   "Read a namespace's messages in order, trusting no node",
		Long:    streamHelp,
		Example: "  stream orders --node https://one.example --node https://two.example --trust-height 120 --trust-hash 4F0C… --follow",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Namespace = args[0]; o.verify {
				o.Verify = &stream.App{Codec: cdc, Decoder: decoder}
			}
			return o.run(cmd)
		},
	}
	f := cmd.Flags()
	f.StringSliceVar(&o.Nodes, "node", []string{"http://127.0.0.1:26657"}, "the RPC of any node; repeat it for more")
	f.Uint64Var(&o.Start, "start", 0, "the first position")
	f.BoolVar(&o.Follow, "follow", false, "go on with new messages until Ctrl-C")
	f.BoolVar(&o.verify, "verify", false, "also recompute each block's order from its evidence, which downloads whole blocks")
	f.StringVarP(&o.output, "output", "o", "text", "text, or json with one line for each message")
	trustflags.Add(f, stream.DefaultMaxAge)
	return cmd
}

func (o streamOptions) run(cmd *cobra.Command) error {
	root, err := trustflags.Read(cmd.Flags())
	switch {
	case err != nil:
		return err
	case root.Height == 0:
		return errors.New("give --trust-height and --trust-hash: a recent block's height and hash, from a source that you trust")
	case o.output != "text" && o.output != "json":
		return fmt.Errorf("--output is %q: use text or json", o.output)
	}
	o.Trust, o.Log = wallet.Trust(root), func(line string) { cmd.PrintErrln(line) }
	reader, err := stream.Open(o.Config)
	if err != nil {
		return err
	}
	defer reader.Close()
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return o.print(ctx, cmd, reader)
}

func (o streamOptions) print(ctx context.Context, cmd *cobra.Command, reader *stream.Reader) error {
	write := writeJSON
	if o.output == "text" {
		write = new(table).write
	}
	for next := o.Start; ; next++ {
		m, err := reader.Next(ctx)
		switch {
		case err == nil:
			if err := write(cmd.OutOrStdout(), m); err != nil {
				return err
			}
			continue
		case ctx.Err() != nil && !o.Follow:
			return fmt.Errorf("interrupted: resume with --start %d", next)
		case ctx.Err() == nil && !errors.Is(err, io.EOF):
			return fmt.Errorf("stopped before position %d: %w", next, err)
		case ctx.Err() != nil || o.output == "text":
			trust := reader.Trust()
			cmd.PrintErrf("resume with --start %d --trust-height %d --trust-hash %X\n", next, trust.Height, trust.Hash)
		}
		return nil
	}
}
