package mempool

import (
	"context"
	"errors"
	"math"
	"strconv"

	errorsmod "cosmossdk.io/errors"
	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

const (
	// The price doubles doublings times over each further congestion_blocks of backlog.
	doublings    = 4
	maxDoublings = 60
	// peerShare of the price is enough from a peer. Backlogs differ a little, and
	// what one node took at the margin, the others should too.
	peerShare = 0.875
)

// prices are what this node asks for a unit of gas.
func (m *Mempool) prices(v *checkState, ofPeer bool) sdk.DecCoins {
	least, limit := m.minGasPrices(), float64(v.policy.CongestionBlocks)
	if limit == 0 {
		return least
	}
	factor := math.Exp2(min((m.backlogBlocks(v)-limit)/max(limit/doublings, 1), maxDoublings))
	if ofPeer {
		factor *= peerShare
	}
	if factor <= 1 {
		return least
	}
	if least.IsZero() {
		least = v.floorPrice
	}
	return least.MulDec(sdkmath.LegacyMustNewDecFromStr(strconv.FormatFloat(factor, 'f', 4, 64)))
}

// floorPrice is what the price rises from on a node that otherwise asks none.
func (m *Mempool) floorPrice(ctx sdk.Context) (sdk.DecCoins, error) {
	staking, ok := m.chain.Store.Staking.(interface {
		BondDenom(context.Context) (string, error)
	})
	if !ok {
		return nil, nil
	}
	denom, err := staking.BondDenom(ctx)
	return sdk.DecCoins{{Denom: denom, Amount: sdkmath.LegacyNewDecWithPrec(1, 3)}}, err
}

// backlogBlocks leaves out what waits for an earlier sequence, which may never pay.
func (m *Mempool) backlogBlocks(v *checkState) float64 { return m.log.Backlog().Blocks(v.blockRoom()) }

// withPrice adds the price to the SDK's refusal of a fee, while it is above the node's minimum.
func (m *Mempool) withPrice(err error, prices sdk.DecCoins) error {
	if !errors.Is(err, sdkerrors.ErrInsufficientFee) || prices.Equal(m.minGasPrices()) {
		return err
	}
	return errorsmod.Wrapf(err, "the chain is congested, and the gas price is %s", prices)
}

// covers reports whether a fee is enough at one of the prices, as the SDK's ante handler would.
func covers(fee sdk.Coins, gas uint64, prices sdk.DecCoins) bool {
	return prices.IsZero() || fee.IsAnyGTE(feeAt(prices, gas))
}

func feeAt(prices sdk.DecCoins, gas uint64) (fee sdk.Coins) {
	for _, price := range prices {
		fee = append(fee, sdk.NewCoin(price.Denom, price.Amount.MulInt(sdkmath.NewIntFromUint64(gas)).Ceil().RoundInt()))
	}
	return fee
}
