package cli

import (
	"crypto/ed25519"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func depositCommand() *cobra.Command {
	open := depositTx(&cobra.Command{
		Use:   "open AMOUNT",
		Short: "Set coins aside, from which light carriers pay",
		Long: `Open a deposit, and print its id for "tx fairorder seal --deposit".

A new spending key is written to spending-keys/ in --home, unencrypted. It can pay
for carriers, and cannot withdraw.`,
		Example: "  open 10000000ufair --from alice --gas-prices 0.025ufair",
		Args:    cobra.ExactArgs(1),
	}, openDeposit)
	open.Flags().String("spending-key", "", "an Ed25519 public key in hex, whose secret is kept elsewhere (default: a new key)")
	open.Flags().String("spend-limit", "", "the most that the key may ever spend (default: no limit)")
	open.Flags().Uint64("life-blocks", 0, "refund it after so many blocks (default: when it is closed)")

	fund := depositTx(&cobra.Command{Use: "fund ID AMOUNT", Short: "Add to a deposit, whoever owns it", Args: cobra.ExactArgs(2)},
		func(_ *cobra.Command, ctx client.Context, args []string) (sdk.Msg, error) {
			id, err := parseDepositID(args[0])
			if err != nil {
				return nil, err
			}
			amount, err := parseAmount("the amount", args[1])
			return &types.MsgFundDeposit{Sender: ctx.FromAddress.String(), Id: id, Amount: amount}, err
		})
	closing := depositTx(&cobra.Command{
		Use: "close ID", Short: fmt.Sprintf("Close a deposit, which is refunded %d blocks later", types.CarrierLifeBlocks), Args: cobra.ExactArgs(1),
	}, func(_ *cobra.Command, ctx client.Context, args []string) (sdk.Msg, error) {
		id, err := parseDepositID(args[0])
		return &types.MsgCloseDeposit{Owner: ctx.FromAddress.String(), Id: id}, err
	})
	cmd := group("Open, fund or close a deposit for light carriers", open, fund, closing)
	cmd.Use = "deposit"
	return cmd
}

func depositTx(cmd *cobra.Command, message func(*cobra.Command, client.Context, []string) (sdk.Msg, error)) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, err := client.GetClientTxContext(cmd)
		if err != nil {
			return err
		}
		if ctx.FromAddress.Empty() {
			return errors.New("name the account with --from")
		}
		if err := checkFeeFlags(cmd); err != nil {
			return err
		}
		msg, err := message(cmd, ctx, args)
		if err != nil {
			return err
		}
		return runDepositTx(cmd, ctx, msg, args)
	}
	flags.AddTxFlagsToCmd(cmd)
	printTextByDefault(cmd)
	return cmd
}

func openDeposit(cmd *cobra.Command, ctx client.Context, args []string) (_ sdk.Msg, err error) {
	f, msg := cmd.Flags(), &types.MsgOpenDeposit{Owner: ctx.FromAddress.String()}
	msg.LifeBlocks, _ = f.GetUint64("life-blocks") // It fails only for a flag of another type.
	if msg.Amount, err = parseAmount("the amount", args[0]); err != nil {
		return nil, err
	}
	if flag := f.Lookup("spend-limit"); flag.Changed {
		limit, err := parseAmount("--spend-limit", flag.Value.String())
		if err != nil {
			return nil, err
		}
		msg.SpendLimit = &limit
	}
	switch flag := f.Lookup("spending-key"); {
	case flag.Changed:
		if msg.SpendingKey, err = hex.DecodeString(flag.Value.String()); err != nil || len(msg.SpendingKey) != ed25519.PublicKeySize {
			return nil, errors.New("--spending-key must be an Ed25519 public key: 64 hex digits")
		}
	case ctx.Simulate:
		msg.SpendingKey, _, err = ed25519.GenerateKey(nil)
	default:
		key, err := spendkey.Create(ctx.HomeDir)
		if err != nil {
			return nil, err
		}
		msg.SpendingKey = spendkey.Public(key)
	}
	return msg, err
}

func parseDepositID(text string) (uint64, error) {
	id, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a deposit's id: `query fairorder deposits` lists them", text)
	}
	return id, nil
}

// parseAmount refuses a fraction, which the SDK's parser would cut off.
func parseAmount(what, text string) (sdk.Coin, error) {
	amount, err := sdk.ParseDecCoin(text)
	if err != nil || !amount.IsPositive() || !amount.Amount.IsInteger() {
		return sdk.Coin{}, fmt.Errorf("%s is %q: write a whole number above zero and its denomination, as in 1000000ufair", what, text)
	}
	return sdk.NewCoin(amount.Denom, amount.Amount.TruncateInt()), nil
}
