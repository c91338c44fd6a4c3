package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/trustflags"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
)

const flagSeal = "seal"

// AddSealFlags gives another module's tx command --seal, and the flags of
// `tx fairorder seal`. That command then ends in SealOrBroadcast.
func AddSealFlags(cmd *cobra.Command) {
	cmd.Flags().Bool(flagSeal, false, "encrypt the transaction, and send it in a carrier from the same account at the same gas price")
	addCarrierFlags(cmd)
}

// SealOrBroadcast is the SDK's GenerateOrBroadcastTxCLI, but that under --seal or
// --deposit no node sees the transaction until its place is final.
func SealOrBroadcast(cmd *cobra.Command, ctx client.Context, msgs ...sdk.Msg) error {
	if err := checkFeeFlags(cmd); err != nil {
		return err
	}
	f := cmd.Flags()
	light := f.Changed(flagDeposit)
	if sealed, _ := f.GetBool(flagSeal); !sealed && !light { // It fails only for a flag of another type.
		for _, name := range []string{flagSealingKey, flagAlsoNode, trustflags.Height, trustflags.Hash} {
			if f.Changed(name) {
				return fmt.Errorf("--%s is for sealing, and this would go plain: add --seal or --deposit", name)
			}
		}
		return tx.GenerateOrBroadcastTxCLI(ctx, f, msgs...)
	}
	switch {
	case ctx.GenerateOnly || ctx.Offline || ctx.Simulate || ctx.IsAux:
		return errors.New("sealing signs and sends at once: leave out --seal and --deposit, and give the signed file to `tx fairorder seal`")
	case !light && f.Changed(flagAlsoNode):
		return errAlsoNode
	}
	factory, err := carrierFactory(cmd, ctx)
	if err != nil {
		return err
	}
	signedTx, err := signInner(cmd, ctx, factory, msgs)
	switch {
	case err != nil:
		return err
	case light:
		return sealLight(cmd, ctx, signedTx)
	}
	return sealInCarrier(cmd, ctx, atSamePrice(factory), signedTx)
}

func signInner(cmd *cobra.Command, ctx client.Context, factory tx.Factory, msgs []sdk.Msg) (_ []byte, err error) {
	// Looking the account up names the signer to the node.
	if f := cmd.Flags(); !f.Changed(flags.FlagAccountNumber) || !f.Changed(flags.FlagSequence) && !factory.Unordered() {
		if factory, err = factory.Prepare(ctx); err != nil {
			return nil, fmt.Errorf("the sender's account: %w", err)
		}
	}
	return wallet.Sign(cmd.Context(), ctx, factory, factory.AccountNumber(), factory.Sequence(), msgs...)
}

// atSamePrice makes a carrier's factory from that of its transaction. The memo
// would be public, and an unordered transaction's timeout is its own nonce.
func atSamePrice(factory tx.Factory) tx.Factory {
	if fees := factory.Fees(); !fees.IsZero() {
		gas := sdkmath.LegacyNewDecFromInt(sdkmath.NewIntFromUint64(factory.Gas()))
		factory = factory.WithFees("").WithGasPrices(sdk.NewDecCoinsFromCoins(fees...).QuoDec(gas).String())
	}
	return factory.WithGas(0).WithMemo("").WithTimeoutHeight(0).WithTimeoutTimestamp(time.Time{})
}
