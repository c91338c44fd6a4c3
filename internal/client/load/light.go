package load

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A light carrier expires lifeBlocks ahead, which leaves slack for a node that
// lags. One that was sealed beforehand is sealed again once it has under minLifeBlocks left.
const (
	lifeBlocks    = types.CarrierLifeBlocks - 10
	minLifeBlocks = 30
)

// openDeposit gives the run one deposit, as a dapp would hold for its users.
func (r *run) openDeposit(ctx context.Context, payer, owner *rpc.Account) error {
	r.Progress("Opening a deposit")
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	fees := r.client.Fee(r.Gas + rpc.MaxCarrierGas).AmountOf(r.denom).MulRaw(int64(r.Count))
	amount := sdk.NewCoin(r.denom, math.MaxInt(fees, math.OneInt()))
	const gas = 2 * rpc.DefaultGas
	if err := r.client.Fund(ctx, payer, r.client.Fee(gas).Add(amount), owner); err != nil {
		return err
	}
	open := &types.MsgOpenDeposit{Owner: owner.Address.String(), SpendingKey: public, Amount: amount}
	tx, err := r.client.Sign(owner, rpc.Draft{Msgs: []sdk.Msg{open}, Gas: gas, Unordered: true})
	if err != nil {
		return err
	}
	if err := r.client.Run(ctx, tx); err != nil {
		return fmt.Errorf("open a deposit: %w", err)
	}
	res, err := types.NewQueryClient(r.client).Deposits(ctx, &types.QueryDepositsRequest{Owner: open.Owner})
	if err != nil {
		return err
	}
	if len(res.Deposits) == 0 {
		return errors.New("the deposit was opened, and the node does not list it")
	}
	r.deposit = seal.Deposit{ID: res.Deposits[0].Id, SpendingKey: private}
	return nil
}

// sealLight wraps a transaction in a light carrier that expires as late as it can.
func (r *run) sealLight(ctx context.Context, inner []byte) (signed, error) {
	expiry := r.tracker.height.Load() + lifeBlocks
	carrier, err := r.sealer.Light(ctx, r.deposit, expiry, inner)
	return signed{wire: carrier, hash: rpc.HashOf(inner), inner: inner, expiry: expiry}, err
}
