package mempool

import (
	"fmt"

	errorsmod "cosmossdk.io/errors"
	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// checkLight stands in for the ante handler. What is pending counts against the
// deposit, but that proves nothing: every node checks again in block order.
func (a *admission) checkLight(v *checkState, again bool) error {
	if err := refusal(a.log.Check(a.tx)); err != nil {
		return err
	}
	filter, ahead := v.reader(), a.log.Cost(a.tx.Slots[0].Signer)
	deposit, err := filter.CheckLight(a.tx, ahead)
	prices := a.prices(v, a.from == fromPeer)
	switch fee := lightFee(a.tx, deposit); {
	case err != nil:
	case deposit.Closing && a.from != fromPeer || deposit.LastHeight > 0 && deposit.LastHeight < a.deadline(v).height:
		err = fmt.Errorf("deposit %d ends at height %d, and takes no more carriers", deposit.Id, deposit.LastHeight)
	case !covers(fee, a.tx.Gas, prices):
		err = a.withPrice(sdkerrors.ErrInsufficientFee.Wrapf("insufficient fees; got: %s required: %s", fee, feeAt(prices, a.tx.Gas)), prices)
	case !again:
		err = filter.VerifyLight(a.tx, deposit.SpendingKey)
	}
	if codespace, _, _ := errorsmod.ABCIInfo(err, false); codespace == errorsmod.UndefinedCodespace {
		return types.ErrCarrier.Wrap(err.Error())
	}
	return err
}

func lightFee(tx txinfo.Tx, deposit types.Deposit) sdk.Coins {
	return sdk.Coins{{Denom: deposit.Balance.Denom, Amount: sdkmath.NewIntFromBigInt(tx.Light.Fee)}}
}
