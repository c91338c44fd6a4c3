package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/input"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/seal"
)

// sealResult is what `seal` prints. A result with a code other than 0 is an
// error instead, but scripts written for other transactions look for the field.
type sealResult struct {
	TxHash      string `json:"txhash,omitempty"`
	InnerTxHash string `json:"inner_txhash"`
	Code        uint32 `json:"code"`
	Height      int64  `json:"height"`
	Gas         uint64 `json:"gas_wanted"`
	Fee         string `json:"fee"`
}

func sealCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "seal SIGNED_TX_FILE",
		Short: "Send a signed transaction that nobody can read until its place is final",
		Long: `Encrypt what "tx sign" wrote to the validators' key, and send it inside a carrier.
"-" reads standard input. The sealed transaction pays its own fee as well. Give it
a fixed --gas when you make it: --gas auto would show it to the node.

With --deposit the carrier is a light one, which pays from that deposit at the node's
price, or at --gas-prices. The command returns once the transaction has run.

Otherwise the carrier is a transaction from --from, which may be any account. The fee
flags are the carrier's. Its gas is estimated unless you give --gas, and includes the
sealed transaction's gas limit. The command returns once the carrier is in a block.

The key is proven against a header that follows from --trust-height and --trust-hash.
Without them the header is the word of --node, which could then name a key of its own.

With --broadcast-mode async the command returns once a node has accepted the
carrier. Follow either hash with "query fairorder tx".`,
		Example: `  seal signed.json --deposit 1 --trust-height 120 --trust-hash 4F0C…
  seal signed.json --from alice --gas-prices 0.025ufair`,
		Args: cobra.ExactArgs(1),
		RunE: runSeal,
	}
	addCarrierFlags(cmd)
	flags.AddTxFlagsToCmd(cmd)
	// A carrier is always unordered, so its timeout needs no flag beside it.
	for _, name := range []string{flags.FlagUnordered, flags.TimeoutDuration} {
		delete(cmd.Flags().Lookup(name).Annotations, "cobra_annotation_required_if_others_set")
	}
	for _, name := range []string{flags.FlagUnordered, flags.FlagSequence, flags.FlagOffline, flags.FlagAux} {
		cmd.Flags().Lookup(name).Hidden = true
	}
	cmd.Flags().Lookup(flags.TimeoutDuration).Usage = "how long the carrier may wait for a block, at most 10m (default 5m)"
	cmd.Flags().Lookup(flags.FlagGas).Usage = "the carrier's gas limit (default: estimated)"
	printTextByDefault(cmd)
	return cmd
}

func addCarrierFlags(cmd *cobra.Command) {
	cmd.Flags().String(flagSealingKey, "", "seal only to this key, as \"query fairorder key\" gives it on a node that you trust")
	cmd.Flags().Uint64(flagDeposit, 0, "pay from this deposit, whose spending key is in --home")
	cmd.Flags().StringSlice(flagAlsoNode, nil, "with --deposit, further nodes that get the carrier at the same time")
	addTrustFlags(cmd)
}

func printTextByDefault(cmd *cobra.Command) {
	output := cmd.Flags().Lookup(flags.FlagOutput)
	output.DefValue = flags.OutputFormatText
	_ = output.Value.Set(output.DefValue) // A string flag takes any value.
}

func confirm(cmd *cobra.Command, ctx client.Context, question string) error {
	if ctx.SkipConfirm {
		return nil
	}
	if yes, err := input.GetConfirmation(question, bufio.NewReader(cmd.InOrStdin()), cmd.ErrOrStderr()); err != nil || !yes {
		return errors.New("nothing was sent: answer y, or add --yes")
	}
	return nil
}

func runSeal(cmd *cobra.Command, args []string) error {
	ctx, err := client.GetClientTxContext(cmd)
	light := cmd.Flags().Changed(flagDeposit)
	switch {
	case err != nil:
		return err
	case !light && ctx.FromAddress.Empty():
		return errors.New("name what pays for the carrier: an account with --from, or a deposit with --deposit")
	case !light && cmd.Flags().Changed(flagAlsoNode):
		return errAlsoNode
	case ctx.Offline || ctx.IsAux:
		return errors.New("sealing reads the key from a node: use --generate-only here, and sign the carrier offline")
	case args[0] == "-" && !ctx.SkipConfirm && !ctx.GenerateOnly && !ctx.Simulate:
		return errors.New("standard input holds the transaction, so it cannot confirm: add --yes")
	}
	signedTx, err := readSignedTx(ctx, cmd.InOrStdin(), args[0])
	if err != nil {
		return err
	}
	if light {
		if err := checkLightFlags(cmd); err != nil {
			return err
		}
		return sealLight(cmd, ctx, signedTx)
	}
	factory, err := carrierFactory(cmd, ctx)
	if err != nil {
		return err
	}
	return sealInCarrier(cmd, ctx, factory, signedTx)
}

func sealInCarrier(cmd *cobra.Command, ctx client.Context, factory tx.Factory, signedTx []byte) error {
	key, err := keyToSealTo(cmd, ctx)
	if err != nil {
		return err
	}
	carrier, err := seal.Prepare(ctx, factory, key, signedTx)
	if err != nil {
		return err
	}
	if ctx.GenerateOnly {
		cmd.PrintErrln("inner_txhash:", carrier.InnerHash)
		return carrier.Factory.PrintUnsignedTx(ctx, carrier.Msg)
	}
	return sendCarrier(cmd, ctx, carrier)
}

// checkFeeFlags is needed because the SDK's factory panics on a bad amount, and reads bad gas as none.
func checkFeeFlags(cmd *cobra.Command) error {
	text := func(name string) string { return cmd.Flags().Lookup(name).Value.String() }
	if _, err := sdk.ParseCoinsNormalized(text(flags.FlagFees)); err != nil {
		return fmt.Errorf("--fees: %w", err)
	}
	if _, err := sdk.ParseDecCoins(text(flags.FlagGasPrices)); err != nil {
		return fmt.Errorf("--gas-prices: %w", err)
	}
	if _, err := flags.ParseGasSetting(text(flags.FlagGas)); err != nil {
		return fmt.Errorf("--gas: %w", err)
	}
	return nil
}

func carrierFactory(cmd *cobra.Command, ctx client.Context) (tx.Factory, error) {
	if err := checkFeeFlags(cmd); err != nil {
		return tx.Factory{}, err
	}
	factory, err := tx.NewFactoryCLI(ctx, cmd.Flags())
	if err != nil {
		return factory, err
	}
	if factory.ChainID() == "" {
		return factory, errors.New("name the chain with --chain-id")
	}
	if !cmd.Flags().Changed(flags.FlagGas) {
		factory = factory.WithGas(0)
	}
	return factory, nil
}

func sendCarrier(cmd *cobra.Command, ctx client.Context, carrier *seal.Carrier) error {
	unsigned, err := carrier.Factory.BuildUnsignedTx(carrier.Msg)
	if err != nil {
		return err
	}
	result := sealResult{InnerTxHash: carrier.InnerHash, Gas: carrier.Factory.Gas(), Fee: unsigned.GetTx().GetFee().String()}
	if ctx.Simulate {
		return printSealResult(cmd, ctx, result)
	}
	if err := confirm(cmd, ctx, fmt.Sprintf("send a carrier from %s, with %d gas and a fee of %q", carrier.Msg.Sender, result.Gas, result.Fee)); err != nil {
		return err
	}
	cmd.PrintErrf("sending %s, sealed\n", carrier.InnerHash)
	res, err := carrier.Send(cmd.Context())
	if err != nil {
		return err
	}
	result.TxHash, result.Height = res.TxHash, res.Height
	return printSealResult(cmd, ctx, result)
}

func printSealResult(cmd *cobra.Command, ctx client.Context, result sealResult) error {
	if ctx.OutputFormat == flags.OutputFormatJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	w := newTable(cmd)
	if result.TxHash != "" {
		row(w, "txhash", result.TxHash)
	}
	row(w, "inner_txhash", result.InnerTxHash)
	if result.Height > 0 {
		row(w, "height", result.Height)
	}
	row(w, "gas_wanted", result.Gas)
	row(w, "fee", result.Fee)
	return w.Flush()
}
