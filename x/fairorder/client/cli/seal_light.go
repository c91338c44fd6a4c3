package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"

	"github.com/fairorder/fairchain/internal/client/signature"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	flagDeposit  = "deposit"
	flagAlsoNode = "also-node"
	resultWait   = 10 * time.Minute
)

var errAlsoNode = errors.New("--also-node needs --deposit")

func checkLightFlags(cmd *cobra.Command) error {
	for _, name := range []string{flags.FlagFees, flags.FlagGas, flags.FlagGenerateOnly, flags.FlagFeeGranter, flags.FlagFeePayer, flags.TimeoutDuration} {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s does not apply to a light carrier: leave it out, or --deposit", name)
		}
	}
	return nil
}

func sealLight(cmd *cobra.Command, ctx client.Context, signedTx []byte) error {
	trust, err := readTrust(cmd)
	if err != nil {
		return err
	}
	others, _ := cmd.Flags().GetStringSlice(flagAlsoNode) // It fails only for a flag of another type.
	nodes, err := connect(cmd, trust, append([]string{ctx.NodeURI}, others...))
	if err != nil {
		return err
	}
	defer nodes.Close()
	sealed, denom, err := lightCarrier(cmd, ctx, nodes, signedTx)
	if err != nil {
		return err
	}
	result := sealResult{InnerTxHash: sealed.InnerHash, Gas: sealed.Gas, Fee: sealed.Fee.String() + denom}
	if ctx.Simulate {
		return printSealResult(cmd, ctx, result)
	}
	if err := confirm(cmd, ctx, fmt.Sprintf("send a light carrier, for which the deposit pays %s", result.Fee)); err != nil {
		return err
	}
	sent, err := nodes.SendSealed(cmd.Context(), sealed)
	if err != nil {
		return fmt.Errorf("the carrier: %w", err)
	}
	if result.TxHash = sent.Hash; ctx.BroadcastMode != flags.BroadcastAsync {
		cmd.PrintErrf("sent %s, sealed in %s\n", sealed.InnerHash, sent.Hash)
		if result.Height, err = awaitSuccess(cmd.Context(), sent); err != nil {
			return err
		}
	}
	return printSealResult(cmd, ctx, result)
}

func lightCarrier(cmd *cobra.Command, ctx client.Context, nodes *wallet.Client, signedTx []byte) (sealed wallet.Sealed, denom string, err error) {
	key, err := nodes.Key(cmd.Context())
	if err := checkKey(cmd, key, err); err != nil {
		return sealed, "", err
	}
	if err := checkInner(cmd, ctx, nodes, signedTx); err != nil {
		return sealed, "", err
	}
	id, _ := cmd.Flags().GetUint64(flagDeposit) // It fails only for a flag of another type.
	res, err := types.NewQueryClient(ctx).Deposit(cmd.Context(), &types.QueryDepositRequest{Id: id})
	if err != nil {
		return sealed, "", err
	}
	spendingKey, err := spendkey.Load(ctx.HomeDir, res.Deposit.SpendingKey)
	if err != nil {
		return sealed, "", err
	}
	denom = res.Deposit.Balance.Denom
	price, err := carrierPrice(cmd, nodes, denom)
	if err != nil {
		return sealed, "", err
	}
	sealed, err = nodes.Seal(cmd.Context(), seal.Deposit{ID: id, SpendingKey: spendingKey}, price, signedTx)
	return sealed, denom, err
}

func carrierPrice(cmd *cobra.Command, nodes *wallet.Client, denom string) (sdkmath.LegacyDec, error) {
	text := cmd.Flags().Lookup(flags.FlagGasPrices).Value.String()
	if text == "" {
		return nodes.GasPrice(cmd.Context(), sdk.DecCoin{Denom: denom, Amount: sdkmath.LegacyNewDec(math.MaxInt64)})
	}
	price, err := sdk.ParseDecCoin(text)
	if err != nil || price.Denom != denom {
		return price.Amount, fmt.Errorf("--gas-prices must be one price in the deposit's denomination, as in 0.025%s", denom)
	}
	return price.Amount, nil
}

// checkInner checks the first signature if --account-number is given. Looking
// that number up would name the signer to the node.
func checkInner(cmd *cobra.Command, ctx client.Context, nodes *wallet.Client, signedTx []byte) error {
	header, err := nodes.Header(cmd.Context())
	switch {
	case err != nil:
		return err
	case cmd.Flags().Changed(flags.FlagChainID) && ctx.ChainID != header.ChainID:
		return fmt.Errorf("--chain-id is %s, and the node is on the chain %q", ctx.ChainID, header.ChainID)
	case !cmd.Flags().Changed(flags.FlagAccountNumber):
		return nil
	}
	number, _ := cmd.Flags().GetUint64(flags.FlagAccountNumber) // It fails only for a flag of another type.
	decoded, err := ctx.TxConfig.TxDecoder()(signedTx)
	if err != nil {
		return err
	}
	signatures, err := decoded.(authsigning.SigVerifiableTx).GetSignaturesV2()
	if err != nil || len(signatures) == 0 {
		return errors.New("the transaction is not signed: sign it first, as `tx sign` does")
	}
	if signature.Check(cmd.Context(), ctx.TxConfig, decoded, signatures[0], header.ChainID, number) != nil {
		return fmt.Errorf("the transaction was changed after signing, or not signed for the account number %d on the chain %q: sign it again", number, header.ChainID)
	}
	return nil
}

func awaitSuccess(ctx context.Context, sent *wallet.Sent) (height int64, err error) {
	ctx, cancel := context.WithTimeout(ctx, resultWait)
	defer cancel()
	result, err := sent.Wait(ctx)
	if err == nil && result.Code != 0 {
		err = fmt.Errorf("%s ran in block %d with code %d: %s", result.Hash, result.Height, result.Code, result.Log)
	}
	return result.Height, err
}
