package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairorder/fairchain/internal/client/gateway"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	openGas  = 250_000
	openLife = 5 * time.Minute
)

// findDeposit loads the spending key, and returns nil if its deposit is yet to be opened.
func (o *gatewayOptions) findDeposit(cmd *cobra.Command, ctx client.Context, nodes *rpc.Client, record *gatewayRecord) (deposit *types.Deposit, err error) {
	if o.depositID == 0 {
		if o.Deposit.SpendingKey, err = record.spendingKey(); err != nil {
			return nil, err
		}
		if deposit, err = gateway.FindDeposit(cmd.Context(), nodes, ctx.FromAddress.String(), o.Deposit.SpendingKey); deposit != nil {
			o.Deposit.ID = deposit.Id
		}
		return deposit, err
	}
	res, err := types.NewQueryClient(nodes).Deposit(cmd.Context(), &types.QueryDepositRequest{Id: o.depositID})
	if err != nil {
		return nil, err
	}
	if res.Deposit.Closing {
		return nil, fmt.Errorf("deposit %d is closed: name another", o.depositID)
	}
	o.Deposit.ID = o.depositID
	o.Deposit.SpendingKey, err = spendkey.Load(ctx.HomeDir, res.Deposit.SpendingKey)
	return &res.Deposit, err
}

// openDeposit sends an unordered transaction, which leaves the sequence of --from to its wallet.
func (o *gatewayOptions) openDeposit(cmd *cobra.Command, ctx client.Context, nodes *rpc.Client, amount sdk.Coin, price sdkmath.LegacyDec) error {
	owner := ctx.FromAddress.String()
	account, err := authtypes.NewQueryClient(nodes).AccountInfo(cmd.Context(), &authtypes.QueryAccountInfoRequest{Address: owner})
	if err != nil {
		return fmt.Errorf("--from must be a funded account: %w", err)
	}
	factory := tx.Factory{}.WithTxConfig(ctx.TxConfig).WithKeybase(ctx.Keyring).WithChainID(ctx.ChainID).WithGas(openGas).
		WithFees(sdk.NewCoins(sdk.NewCoin(amount.Denom, price.MulInt64(openGas).Ceil().RoundInt())).String()).
		WithUnordered(true).WithTimeoutTimestamp(time.Now().Add(openLife))
	msg := &types.MsgOpenDeposit{Owner: owner, SpendingKey: spendkey.Public(o.Deposit.SpendingKey), Amount: amount}
	signed, err := wallet.Sign(cmd.Context(), ctx, factory, account.Info.GetAccountNumber(), 0, msg)
	if err != nil {
		return err
	}
	o.Log("Opening a deposit of %s from %s. `tx fairorder deposit close` returns what is left.", amount, owner)
	sent, err := o.Wallet.Send(cmd.Context(), signed)
	if err == nil {
		_, err = awaitSuccess(cmd.Context(), sent)
	}
	if err != nil {
		return fmt.Errorf("cannot open a deposit of %s, which --amount sets: %w", amount, err)
	}
	// The node that answers queries may be a block behind the one that proved the result.
	return rpc.Until(cmd.Context(), depositWait, func() error {
		deposit, err := gateway.FindDeposit(cmd.Context(), nodes, owner, o.Deposit.SpendingKey)
		if deposit == nil {
			return cmp.Or(err, errors.New("the deposit was opened, and the node does not list it: start the gateway with another --node"))
		}
		o.Deposit.ID = deposit.Id
		return nil
	})
}
