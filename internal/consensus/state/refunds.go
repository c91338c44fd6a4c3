package state

import (
	"errors"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	maxRefundsPerBlock = 100
	// refundRetryBlocks is the wait after the bank has refused a refund.
	refundRetryBlocks = 1000
)

// expireDeposits forgets the carriers that can no longer be replayed, and refunds the
// deposits that have ended, once no batch that could have charged them still waits.
func (s *Store) expireDeposits(ctx sdk.Context) error {
	d, height := s.Deposits, ctx.BlockHeight()
	if d.Bank == nil {
		return nil
	}
	if err := d.used.Clear(ctx, collections.NewPrefixUntilPairRange[int64, []byte](height-1)); err != nil {
		return err
	}
	var due []collections.Pair[int64, uint64]
	err := d.refunds.Walk(ctx, collections.NewPrefixUntilPairRange[int64, uint64](height), func(key collections.Pair[int64, uint64], _ bool) (bool, error) {
		due = append(due, key)
		return len(due) == maxRefundsPerBlock, nil
	})
	if err != nil || len(due) == 0 {
		return err
	}
	q, err := s.Queue(ctx)
	for _, key := range due {
		// What is left of an opened batch has no height, and is waited for only so long.
		if err != nil || len(q.Shut) > 0 && q.Shut[0].Height < key.K1() || len(q.Open)+len(q.Held) > 0 && height < key.K1()+types.CarrierLifeBlocks {
			break
		}
		err = d.refund(ctx, key)
	}
	return err
}

func (d *Deposits) refund(ctx sdk.Context, key collections.Pair[int64, uint64]) error {
	deposit, err := d.Get(ctx, key.K2())
	if err != nil {
		return err
	}
	if err := d.refunds.Remove(ctx, key); err != nil {
		return err
	}
	owner, err := d.accounts.AddressCodec().StringToBytes(deposit.Owner)
	if err != nil || !d.send(ctx, "refund a deposit", owner, sdk.NewCoins(deposit.Balance)) {
		return d.refunds.Set(ctx, collections.Join(ctx.BlockHeight()+refundRetryBlocks, deposit.Id), true)
	}
	refunded := &types.EventDeposit{Id: deposit.Id, Owner: deposit.Owner, Change: "refunded", Amount: deposit.Balance.String()}
	return errors.Join(d.ByID.Remove(ctx, deposit.Id), ctx.EventManager().EmitTypedEvent(refunded))
}

// InitGenesis loads deposits that GenesisState.Validate has passed.
func (d *Deposits) InitGenesis(ctx sdk.Context, g types.GenesisState) error {
	if len(g.Deposits) > 0 && d.Bank == nil {
		return types.ErrInvalidGenesis.Wrap("it has deposits, and the application gives the module no bank keeper; call SetBankKeeper")
	}
	var errs []error
	var owed sdk.Coins
	for _, deposit := range g.Deposits {
		errs, owed = append(errs, d.Set(ctx, deposit)), owed.Add(deposit.Balance)
	}
	for _, batch := range g.Batches {
		owed = owed.Add(batch.Fees...)
	}
	for _, coin := range owed {
		if d.Bank != nil && d.Bank.GetBalance(ctx, ModuleAddress(), coin.Denom).IsLT(coin) {
			return types.ErrInvalidGenesis.Wrapf("deposits and queued fees come to %s, and x/bank gives the module's address less", coin)
		}
	}
	for _, used := range g.UsedCarriers {
		errs = append(errs, d.used.Set(ctx, collections.Join(used.ExpiryHeight, used.Id), true))
	}
	if g.LastDepositId > 0 {
		errs = append(errs, d.lastID.Set(ctx, g.LastDepositId))
	}
	return errors.Join(errs...)
}

// ExportGenesis adds the deposits to a genesis. In one for height zero, those
// with a last height end at once, or they would wait for the chain to reach it again.
func (d *Deposits) ExportGenesis(ctx sdk.Context, g *types.GenesisState) (err error) {
	g.LastDepositId, err = d.lastID.Peek(ctx)
	return errors.Join(err,
		d.ByID.Walk(ctx, nil, func(_ uint64, deposit types.Deposit) (bool, error) {
			if ctx.BlockHeight() == 0 {
				deposit.LastHeight = min(deposit.LastHeight, 1)
			}
			g.Deposits = append(g.Deposits, deposit)
			return false, nil
		}),
		d.used.Walk(ctx, nil, func(key collections.Pair[int64, []byte], _ bool) (bool, error) {
			if ctx.BlockHeight() > 0 { // else their key takes no more ciphertexts
				g.UsedCarriers = append(g.UsedCarriers, types.UsedCarrier{ExpiryHeight: key.K1(), Id: key.K2()})
			}
			return false, nil
		}),
	)
}
