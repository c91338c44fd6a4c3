// Package verify is the command that rechecks a chain's order without trusting
// the node that it asks. It must decode transactions exactly as the chain does,
// so each chain adds it to its own binary.
package verify

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/internal/client/audit"
)

const help = `Recompute each block's order from its evidence, and fail at the first that differs.

Headers are checked by the light client, reports by their signatures, and state by
Merkle proofs. So are each beacon round, permutation and opening. Without
--trust-hash, the first header is taken on trust, and the result says so.`

type options struct {
	audit.Config
	trustHeight int64
	trustHash   string
	trustPeriod time.Duration
	output      string
}

// Command returns `verify`, for the application with this codec and decoder.
func Command(cdc codec.Codec, decoder sdk.TxDecoder) *cobra.Command {
	return CommandWith(cdc, decoder, Reading{})
}

// Reading holds the fields of abci.Config that change how a transaction is read.
type Reading struct {
	Selector func(sdk.Msg) string
	Signers  mempool.SignerExtractionAdapter
}

// CommandWith is Command, for an application that sets any of those.
func CommandWith(cdc codec.Codec, decoder sdk.TxDecoder, reading Reading) *cobra.Command {
	o := options{Config: audit.Config{Codec: cdc, Decoder: decoder, Selector: reading.Selector, Signers: reading.Signers}}
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Recheck the order of blocks, trusting no node",
		Long:  help,
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	set := cmd.Flags()
	set.StringVar(&o.Node, "node", "http://127.0.0.1:26657", "The RPC of any node")
	set.Int64Var(&o.From, "from", 0, "The first height (default: the earliest that the node can prove)")
	set.Int64Var(&o.To, "to", 0, "The last height (default: the latest)")
	set.BoolVar(&o.Follow, "follow", false, "Go on with new blocks, until --to or Ctrl-C")
	set.Int64Var(&o.trustHeight, "trust-height", 0, "The height of a block that you know from another source")
	set.StringVar(&o.trustHash, "trust-hash", "", "That block's hash, in hex")
	set.DurationVar(&o.trustPeriod, "trust-period", 7*24*time.Hour, "For how long a trusted block vouches for later ones; keep it under the unbonding time")
	set.StringVarP(&o.output, "output", "o", "text", "Output format: text or json")
	return cmd
}

func (o options) run(cmd *cobra.Command) error {
	if err := o.complete(); err != nil {
		return err
	}
	o.showProgress(cmd.ErrOrStderr())
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	report, err := audit.Run(ctx, o.Config)
	switch {
	case report == nil:
		return err
	case o.output == "json":
		return cmp.Or(err, json.NewEncoder(cmd.OutOrStdout()).Encode(report))
	}
	return cmp.Or(err, report.WriteTable(cmd.OutOrStdout()))
}

func (o *options) complete() error {
	hash, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(o.trustHash), "0x"))
	switch {
	case o.output != "text" && o.output != "json":
		return fmt.Errorf("--output is %q: use text or json", o.output)
	case min(o.From, o.To, o.trustHeight) < 0:
		return errors.New("a height cannot be negative")
	case o.To != 0 && o.To < o.From:
		return fmt.Errorf("--to %d is before --from %d", o.To, o.From)
	case (o.trustHeight == 0) != (o.trustHash == ""):
		return errors.New("give --trust-height and --trust-hash together")
	case o.trustHash == "":
		return nil
	case err != nil || len(hash) != sha256.Size:
		return errors.New("--trust-hash must be a block's hash: 64 hex digits")
	case o.trustPeriod <= 0:
		return errors.New("--trust-period must be positive, as in 168h")
	}
	o.Trust = &audit.Trust{Height: o.trustHeight, Hash: hash, Period: o.trustPeriod}
	return nil
}

func (o *options) showProgress(w io.Writer) {
	const interval = 2 * time.Second
	shown, waiting := time.Now(), false
	o.Progress = func(r *audit.Report) {
		if waiting = false; time.Since(shown) >= interval {
			shown = time.Now()
			fmt.Fprintf(w, "passed up to block %d, with %d transactions\n", r.To, r.Transactions)
		}
	}
	o.Waiting = func(err error) {
		if !waiting {
			fmt.Fprintf(w, "waiting for the node: %v\n", err)
		}
		waiting = true
	}
}
